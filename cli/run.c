/* weft run */
#include <stdio.h>
#include <string.h>

#include "cli/arguments.h"
#include "cli/commands.h"
#include "cli/forecast.h"
#include "cli/print.h"
#include "cli/progress.h"
#include "cli/report/report.h"
#include "cli/signals.h"
#include "engine/bridge/ranks.h"
#include "engine/run/declaration.h"
#include "engine/run/folder.h"
#include "engine/run/numeral.h"
#include "engine/run/run.h"

static const char *ending(const char *stop_reason)
{
    static const char *const phrases[][2] = {{"until", "ran until"},
                                             {"drained", "ran out of events at"},
                                             {"stopped", "stopped itself at"},
                                             {"interrupted", "was interrupted at"}};
    for (size_t i = 0; i < sizeof phrases / sizeof *phrases; i++)
        if (strcmp(stop_reason, phrases[i][0]) == 0)
            return phrases[i][1];
    return "failed at";
}

static void print_summary(const struct weft_run *run, const struct weft_summary *summary)
{
    printf("%s %s %s %.10g\n", run->model->name, ending(summary->stop_reason),
           run->is_stepped ? "tick" : "time", summary->end_time);
    printf(run->is_stepped ? "  work     %s agent-steps in %s" : "  events   %s in %s",
           figure_of_count(summary->committed_events).text,
           figure_of_seconds(summary->run_seconds).text);
    if (summary->run_seconds > 0)
        printf(", %s a second",
               figure_of_rate((double)summary->committed_events / summary->run_seconds).text);
    printf("\n  kernel   %s", summary->kernel);
    if (strcmp(summary->kernel, "stepped") == 0)
        printf(", %u workers", summary->workers);
    else if (strcmp(summary->kernel, "sequential") != 0)
        printf(", %u %s, %s rollbacks", summary->workers,
               summary->workers == 1 ? "worker" : "workers",
               figure_of_count(summary->rollbacks).text);
    if (run->ranks)
        printf(", on %u ranks", ranks_count(run->ranks));
    if (summary->rebinds)
        printf(", %s %s", figure_of_count(summary->rebinds).text,
               summary->rebinds == 1 ? "rebind" : "rebinds");
    if (summary->cross_state_visits)
        printf("\n  visits   %s to other LPs' state, with %s page faults",
               figure_of_count(summary->cross_state_visits).text,
               figure_of_count(summary->page_faults).text);
    printf("\n  memory   %s at the peak\n", numeral_of_size(summary->peak_rss_bytes).text);
    printf("  digest   %s\n", summary->digest);
    if (run->folder_name)
        printf("  results  %s: %s%srun.json\n", run->folder_name, run->tables.text,
               run->tables.length ? ", " : "");
    if (run->forecast.is_made)
        print_forecast(&run->forecast, run->is_stepped);
    flush_output();
}

/* Only a shortage changes the status of a run, and only of one that succeeded. After a run that
 * ran short itself, the lack of a report is no news. */
static enum weft_status add_report(const struct weft_run *run)
{
    struct message ignored = {0};
    if (run->status == WEFT_NO_RESOURCES) {
        if (report_write(run->folder_name, &ignored) == WEFT_OK && !run->options.quiet)
            report_announce(run->folder_name);
        return run->status;
    }
    const enum weft_status status = report_add(run->folder_name, run->options.quiet);
    return run->status == WEFT_OK && status == WEFT_NO_RESOURCES ? status : run->status;
}

static enum weft_status execute(struct weft_run *run)
{
    char stem[sizeof "runs/" + MAX_NAME_LENGTH];
    snprintf(stem, sizeof stem, "runs/%s", run->model->name);
    run->out_stem = stem;
    run->owns_process = true;

    struct progress_bar bar = {.run = run};
    const struct weft_watcher watcher = progress_watcher(&bar);
    weft_run_watch(run, &watcher);
    signals_attach(run);
    const enum weft_status status = weft_run_execute(run);
    signals_detach();
    progress_erase(&bar);
    run->out_stem = NULL;

    const struct weft_summary *summary = weft_run_summary(run);
    if (summary && !run->options.quiet)
        print_summary(run, summary);
    const bool wants_report = run->folder_name && !run->options.no_report;
    const enum weft_status with_report = wants_report ? add_report(run) : status;
    if (status != WEFT_OK)
        complain("%s", weft_run_error(run));
    return with_report;
}

static enum weft_status execute_silently(struct weft_run *run)
{
    run->owns_process = true;
    signals_attach(run);
    weft_run_execute(run);
    signals_detach();
    return run->status;
}

static void keep_worst(void *into, const void *other, const void *context)
{
    (void)context;
    if (*(const enum weft_status *)other > *(enum weft_status *)into)
        *(enum weft_status *)into = *(const enum weft_status *)other;
}

/* Rank 0 goes first, so that a complaint is made once, and the others find the model compiled. */
static enum weft_status prepare_on_ranks(struct ranks *ranks, char *const *words,
                                         struct weft_run **run)
{
    enum weft_status status = WEFT_OK;
    for (uint32_t turn = 0; turn < 2 && status == WEFT_OK; turn++) {
        if ((ranks_self(ranks) == 0) == (turn == 0))
            status = arguments_to_run("run", words, run);
        ranks_merge(ranks, &status, sizeof status, keep_worst, NULL);
    }
    return status;
}

/* The launcher ends the job as soon as a rank exits with an error, so only rank 0 has one. */
static enum weft_status run_on_ranks(struct ranks *ranks, char *const *words)
{
    const bool is_first = ranks_self(ranks) == 0;
    struct weft_run *run = NULL;
    enum weft_status status = prepare_on_ranks(ranks, words, &run);
    if (status == WEFT_OK && run) {
        run->ranks = ranks;
        status = is_first ? execute(run) : execute_silently(run);
    }
    weft_run_free(run);
    ranks_leave(ranks);
    return is_first ? status : WEFT_OK;
}

enum weft_status run_command(char *const *words)
{
    struct ranks *ranks = NULL;
    struct message why = {0};
    if (!ranks_join(&ranks, &why))
        return complain("%s", why.text);
    if (ranks)
        return run_on_ranks(ranks, words);

    struct weft_run *run = NULL;
    enum weft_status status = arguments_to_run("run", words, &run);
    if (status == WEFT_OK)
        status = execute(run);
    weft_run_free(run);
    return status;
}
