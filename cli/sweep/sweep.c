/* weft sweep. All that can refuse the input comes before the folder is changed. */
#include <stdio.h>

#include "cli/commands.h"
#include "cli/print.h"
#include "cli/report/report.h"
#include "cli/signals.h"
#include "cli/sweep/course.h"
#include "cli/sweep/manifest.h"
#include "cli/sweep/summary.h"
#include "engine/run/declaration.h"
#include "scheduler/waiting.h"

enum { SHOWN_FAILURES = 3 };

struct sweep {
    struct design design;
    cJSON *manifest;
    struct store store;
    struct course course;
    char usual_folder[sizeof "runs/-sweep-12345678" + MAX_NAME_LENGTH];
};

static bool is_interrupted(const struct sweep *sweep)
{
    return atomic_load(&sweep->design.base->interrupt);
}

static bool is_finished(const struct sweep *sweep)
{
    return sweep->course.table.rows == design_runs(&sweep->design);
}

/* The usual name depends on the command alone, so that the same command finds it again. */
static bool open_folder(struct sweep *sweep)
{
    struct weft_run *base = sweep->design.base;
    snprintf(sweep->usual_folder, sizeof sweep->usual_folder, "runs/%s-sweep-%08x",
             base->model->name, manifest_hash(sweep->manifest));
    const char *name = base->options.out ? base->options.out : sweep->usual_folder;
    struct course *course = &sweep->course;
    if (!store_open(&sweep->store, base, name, sweep->manifest))
        return false;
    squad_withhold(course->fleet.squad, sweep->store.descriptor);
    return journal_open(&course->journal, &sweep->design, &sweep->store) &&
           store_begin(&sweep->store, sweep->manifest) && journal_begin(&course->journal) &&
           runs_open(&course->table, &course->journal);
}

static bool write_tables(struct sweep *sweep)
{
    struct course *course = &sweep->course;
    runs_close(&course->table);
    if (course->repeated && !runs_open(&course->table, &course->journal))
        return false;
    return summary_write(&course->journal, course->table.rows) &&
           manifest_end(sweep->manifest, &course->journal, course->table.rows) &&
           store_end(&sweep->store, sweep->manifest, is_finished(sweep));
}

static const char *plural(uint32_t count)
{
    return count == 1 ? "" : "s";
}

static void print_summary(const struct sweep *sweep)
{
    const struct design *design = &sweep->design;
    const struct course *course = &sweep->course;
    const uint32_t earlier = course->journal.count - course->done;
    printf("%s: %s setting%s, %s replication%s\n", design->base->model->name,
           figure_of_count(design->settings).text, plural(design->settings),
           figure_of_count(design->replications).text, plural(design->replications));
    printf("  runs     %s in %s", figure_of_count(course->done).text,
           figure_of_seconds(clock_seconds() - course->began).text);
    if (course->at_once > 1)
        printf(", %u at once", course->at_once);
    if (earlier)
        printf(", and %s from before", figure_of_count(earlier).text);
    printf("\n  results  %s: " RUNS_FILE ", " SUMMARY_FILE ", " BANDS_FILE ", %s\n",
           sweep->store.name, is_finished(sweep) ? SWEEP_FILE : UNFINISHED_SWEEP_FILE);
    flush_output();
}

static void complain_of_run(const struct design *design, const struct result *result)
{
    struct message place = {0};
    design_describe(design, result->setting, &place);
    complain("%s%s--seed %u (replication %u): %s", place.text, place.length ? " " : "",
             design_seed(design, result->replication), result->replication + 1,
             result_text(result));
}

/* The status is that of a lack of memory only if nothing else has failed. */
static enum weft_status complain_of_runs(const struct sweep *sweep)
{
    const struct journal *journal = &sweep->course.journal;
    const uint32_t rows = sweep->course.table.rows;
    uint32_t failed = 0, starved = 0;
    for (uint32_t run = 0; run < rows; run++) {
        starved += journal->endings[run] == ENDED_OUT_OF_MEMORY;
        if (journal->endings[run] == ENDED_WELL || failed++ >= SHOWN_FAILURES)
            continue;
        const struct result *result = journal_read(journal, run);
        if (result)
            complain_of_run(&sweep->design, result);
    }
    if (failed == 0)
        return WEFT_OK;
    complain("%s of %s run%s failed; " RUNS_FILE " has each error, and the same command tries "
             "them again",
             figure_of_count(failed).text, figure_of_count(rows).text, plural(rows));
    return failed == starved ? WEFT_NO_RESOURCES : WEFT_MODEL_FAILED;
}

static enum weft_status conclude(struct sweep *sweep)
{
    const struct options *options = &sweep->design.base->options;
    if (!options->quiet)
        print_summary(sweep);
    store_close(&sweep->store);
    const bool is_report_lost =
        !options->no_report && report_add(sweep->store.name, options->quiet) == WEFT_NO_RESOURCES;
    const enum weft_status status = complain_of_runs(sweep);
    if (sweep->course.is_through)
        return status == WEFT_OK && is_report_lost ? WEFT_NO_RESOURCES : status;
    complain("interrupted, with %s of %s runs in the tables; the same command does the rest",
             figure_of_count(sweep->course.table.rows).text,
             figure_of_count(design_runs(&sweep->design)).text);
    return WEFT_INTERRUPTED;
}

static enum weft_status lead(struct sweep *sweep, struct ranks *ranks)
{
    struct course *course = &sweep->course;
    struct weft_run *base = sweep->design.base;
    course->design = &sweep->design;
    const struct weft_watcher watcher = progress_watcher(&course->bar);
    weft_run_watch(base, &watcher);
    const bool has_run =
        fleet_open(&course->fleet, ranks, &sweep->design, manifest_hash(sweep->manifest)) &&
        course_check(course) &&
        (!is_interrupted(sweep) || run_fail(base, WEFT_INTERRUPTED, "interrupted")) &&
        open_folder(sweep) && course_run(course);
    fleet_close(&course->fleet);
    if (has_run && write_tables(sweep))
        return conclude(sweep);
    complain("%s", weft_run_error(base));
    return base->status;
}

static enum weft_status read_command(struct sweep *sweep, char *const *words)
{
    const enum weft_status status = design_read(&sweep->design, words);
    if (status != WEFT_OK)
        return status;
    sweep->manifest = manifest_new(&sweep->design);
    if (!sweep->manifest)
        complain("%s", weft_run_error(sweep->design.base));
    signals_attach(sweep->design.base);
    return sweep->design.base->status;
}

/* Rank 0 reads the command first. So it alone complains, and the others find the model compiled. */
static enum weft_status take_part(struct sweep *sweep, struct ranks *ranks, char *const *words)
{
    const bool leads = ranks_self(ranks) == 0;
    if (!leads && !fleet_await_call(ranks))
        return WEFT_OK;
    const enum weft_status status = read_command(sweep, words);
    if (!leads) {
        fleet_serve(ranks, status == WEFT_OK ? &sweep->design : NULL,
                    manifest_hash(sweep->manifest));
        return WEFT_OK;
    }
    if (status == WEFT_OK)
        return lead(sweep, ranks);
    fleet_open(&sweep->course.fleet, ranks, NULL, 0);
    return status;
}

enum weft_status sweep_command(char *const *words)
{
    struct ranks *ranks = NULL;
    struct message why = {0};
    if (!ranks_join(&ranks, &why))
        return complain("%s", why.text);
    struct sweep sweep = {0};
    const enum weft_status status = take_part(&sweep, ranks, words);
    signals_detach();
    runs_close(&sweep.course.table);
    journal_close(&sweep.course.journal);
    store_close(&sweep.store);
    cJSON_Delete(sweep.manifest);
    weft_run_free(sweep.design.base);
    ranks_leave(ranks);
    return status;
}

void print_sweep_help(void)
{
    enum { TERM_WIDTH = 20 };
    static const char *const entries[][2] = {
        {"name=a,b,c", "A list of values. Write a comma within a value as \\, in quotes."},
        {"name=from:to:step", "A range with both its ends, such as 0.1:0.5:0.1."},
        {"--replications N", "Runs of each setting, each with its own seed. Default: 1."},
        {"--seed N", "What those seeds are made from. Settings share them. Default: 1."},
        {"--threads N", "The threads of all runs together, on each rank."},
        {"--memory-limit SIZE", "The memory of all runs together, on each rank."},
        {"--out DIR", "Folder for runs.csv, summary.csv, bands.csv and the report. Default: a name "
                      "in runs/ that follows from the command."},
        {"--force", "Replace the sweep in that folder. Without it, the same command resumes the "
                    "sweep, and more replications extend it."},
    };
    putchar('\n');
    for (size_t i = 0; i < sizeof entries / sizeof *entries; i++)
        print_entry(TERM_WIDTH, entries[i][0], entries[i][1]);
    puts("\nThe other options are those of 'weft run --help', except --critical-path.\n\nExample:\n"
         "  weft sweep projection sex_ratio=1:1.2:0.1 persons=20000 --replications 10\n\n"
         "Exit status: 0 done; 1 a run failed; 2 bad usage or input; 3 out of memory or\n"
         "disk; 130 interrupted.");
}
