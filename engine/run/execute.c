/* The steps of a run: plan, claim the folder, simulate, record. All that can refuse the input
 * comes before the folder is touched. */
#include "engine/bridge/ranks.h"
#include "engine/kernel/simulate.h"
#include "engine/run/accord.h"
#include "engine/run/copies.h"
#include "engine/run/folder.h"
#include "engine/run/frames.h"
#include "engine/run/record.h"
#include "engine/run/run.h"
#include "scheduler/waiting.h"

/* The kernel's notes go through the run, to reach run.json as well as the watcher. */
static void relay_note(void *context, const char *text)
{
    run_note(context, "%s", text);
}

static void relay_progress(void *context, const struct weft_progress *progress)
{
    const struct weft_run *run = context;
    run->watcher.progress(run->watcher.context, progress);
}

static void carry_out(struct weft_run *run, struct plan *plan, double began,
                      struct outcome *outcome)
{
    const bool shows_progress = run->watcher.progress && !run->options.quiet;
    plan->watcher = (struct weft_watcher){relay_note, shows_progress ? relay_progress : NULL, run};
    plan->sampler = run->sampler;
    const double preparation = clock_seconds() - began;

    simulate(plan, outcome);
    run->summary = outcome->summary;
    run->summary.setup_seconds += preparation;
    run->forecast = outcome->forecast;
    if (run->forecast.is_made && run->forecast.trapped)
        run_note(run, "events that visit by plain pointers trap, and so cannot be timed; trust the "
                      "critical path by count, or use weft_access");
    if (outcome->status != WEFT_OK)
        run_fail(run, outcome->status, "%s", outcome->error);
    if (*outcome->warning)
        run_note(run, "%s", outcome->warning);
}

static void remember_files(struct weft_run *run, const struct folder *folder, const cJSON *record)
{
    run->folder_name = folder->name;
    const cJSON *table = NULL;
    cJSON_ArrayForEach(table, record_tables(record))
        message_add(&run->tables, "%s%s", run->tables.length ? ", " : "", table->valuestring);
    frames_list(record, &run->tables);
}

static void execute(struct weft_run *run)
{
    const double began = clock_seconds();
    struct plan plan;
    if (!copies_make_plan(run, &plan))
        return;
    if (ranks_self(run->ranks) != 0) {
        if (accord_on_status(run))
            carry_out(run, &plan, began, &(struct outcome){0});
        return;
    }
    cJSON *record = record_begin(run, &plan);
    if (!record) {
        run_out_of_memory(run);
        accord_on_status(run);
        return;
    }
    struct folder folder;
    folder_claim(&folder, run, record);
    if (accord_on_status(run)) {
        plan.folder = folder.descriptor;
        plan.folder_name = folder.name;
        plan.is_durable = run->owns_process;
        struct outcome outcome = {0};
        carry_out(run, &plan, began, &outcome);
        if (!record_end(record, run, &outcome))
            run_out_of_memory(run);
        else if (folder_finish(&folder, record))
            remember_files(run, &folder, record);
    }
    folder_close(&folder);
    cJSON_Delete(record);
}

enum weft_status weft_run_execute(struct weft_run *run)
{
    if (run->executed)
        run_fail(run, WEFT_BAD_INPUT, "this run has already executed; make a new one");
    run->executed = true;
    if (run->status == WEFT_OK || run->ranks)
        execute(run);
    return run->status;
}
