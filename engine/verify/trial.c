#include "engine/verify/trial.h"

#include "engine/kernel/guard.h"
#include "engine/module/module.h"
#include "engine/results/gauge.h"
#include "engine/run/copies.h"
#include "engine/run/plan.h"
#include "engine/verify/audit.h"
#include "engine/verify/imports.h"
#include "engine/verify/pointers.h"
#include "scheduler/cores.h"

enum { SPECULATIVE_EVENTS = 100000 }; /* that a count of progress may well include */

struct sitting {
    struct examiner examiner; /* first, so that the plan leads back here */
    const struct trial *trial;
    struct weft_run *run;
    const struct weft_watcher *watcher;
    struct result *result;
    void (*init)(struct weft_lp *lp);
    void (*handle)(struct weft_lp *lp, const struct weft_event *event);
    struct trace trace;
    struct ticks ticks;
    struct redo redo;
    struct pointers pointers;
    struct weft_progress furthest;
};

static struct sitting *sitting_of(const struct world *world)
{
    return (struct sitting *)world->plan.examiner;
}

static void note_step(struct sitting *sitting, struct worker *worker, size_t first_row)
{
    trace_step(&sitting->trace, worker, first_row);
    if (worker->world->plan.layer.is_stepped)
        ticks_note(&sitting->ticks, worker, first_row);
}

static void init(struct weft_lp *lp)
{
    struct worker *worker = (struct worker *)lp;
    struct sitting *sitting = sitting_of(worker->world);
    if (sitting->trial->scrutiny)
        audit_begin(worker, false);
    if (sitting->init)
        sitting->init(lp);
    if (sitting->trial->scrutiny)
        audit_end(worker);
    note_step(sitting, worker, 0);
}

static void seek_pointers(struct sitting *sitting, struct worker *worker)
{
    const struct step *focus = &sitting->trial->focus;
    struct finding *finding = &sitting->result->finding;
    if (finding->fault && worker->handle.now > focus->time)
        weft_stop(&worker->handle);
    else if (!finding->fault || worker->handle.id == focus->lp)
        pointers_find(&sitting->pointers, worker, audit_reach(), finding);
}

/* A replay may come in the middle of a visitor's event, whose rows must stay. */
static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    struct worker *worker = (struct worker *)lp;
    struct sitting *sitting = sitting_of(worker->world);
    const enum scrutiny scrutiny = sitting->trial->scrutiny;
    const size_t first_row = worker->rows.size;
    if (scrutiny == SCRUTINY_NONE) {
        sitting->handle(lp, event);
    } else if (scrutiny == SCRUTINY_REDO) {
        redo_event(&sitting->redo, worker, event);
    } else {
        audit_begin(worker, false);
        sitting->handle(lp, event);
        audit_end(worker);
    }
    if (scrutiny == SCRUTINY_POINTERS)
        seek_pointers(sitting, worker);
    note_step(sitting, worker, first_row);
    if (worker->role == ROLE_REPLAY)
        worker->rows.size = first_row;
}

static void begin_look(struct worker *worker)
{
    if (sitting_of(worker->world)->trial->scrutiny)
        audit_begin(worker, false);
}

static void end_look(struct worker *worker)
{
    struct sitting *sitting = sitting_of(worker->world);
    if (sitting->trial->scrutiny)
        audit_end(worker);
    trace_look(&sitting->trace, worker);
}

static void count_mark(struct weft_lp *lp)
{
    const struct worker *worker = (const struct worker *)lp;
    trace_mark(&sitting_of(worker->world)->trace, worker);
}

static void conclude(struct world *world)
{
    struct sitting *sitting = sitting_of(world);
    sitting->result->signature = trace_sign(&sitting->trace, world);
    sitting->result->signature.steps += sitting->ticks.places;
    sitting->result->parting = sitting->ticks.parting;
    sitting->result->suits[SYNC_CONSERVATIVE] &= !world->has_been_alone;
    const struct panel *panel = world->plan.panel;
    for (uint32_t i = 0; i < panel->count && i < COMPARED_MEASURES; i++)
        sitting->result->measured[i] = atomic_exchange(&panel->hashes[i], 0);
    sitting->furthest = (struct weft_progress){0};
}

/* A faulty model may miss the end that it had in the sequential run, and go on for ever. */
static void watch(void *context, const struct weft_progress *progress)
{
    struct sitting *sitting = context;
    const struct result *reference = sitting->trial->reference;
    if (reference && progress->now > reference->summary.end_time &&
        progress->events > 2 * reference->summary.committed_events + SPECULATIVE_EVENTS)
        weft_run_interrupt(sitting->run);
    struct weft_progress *furthest = &sitting->furthest;
    if (progress->now == furthest->now && progress->events <= furthest->events)
        return;
    *furthest = *progress;
    sitting->watcher->progress(sitting->watcher->context, progress);
}

static const struct weft_model *audited_copy(const struct weft_run *run)
{
    return run->twin ? run->twin : run->model;
}

const void *trial_library(const struct weft_run *run)
{
    return run->module->path ? audited_copy(run) : NULL;
}

/* A sequential trial is planned with the user's --sync, so that the first refuses a wrong one. */
static bool make_plan(const struct trial *trial, struct weft_run *run, struct plan *plan)
{
    struct options *options = &run->options;
    if (trial->measures)
        options->measure = trial->measures;
    if (trial->shuns_vectors)
        options->vectors = VECTORS_NONE;
    if (trial->kernel != SYNC_SEQUENTIAL) {
        options->sync = trial->kernel;
        options->shake = trial->shakes;
        return (OPTION_GIVEN(run, threads) || cores_available() > 1 ||
                options_set(run, "threads", "2")) &&
               copies_make_plan(run, plan);
    }
    if (trial->scrutiny && trial_library(run))
        imports_shift_time(trial_library(run));
    return plan_make(run, trial->scrutiny ? audited_copy(run) : run->model, plan);
}

static void describe_plan(const struct plan *plan, struct result *result)
{
    result->lps = plan->lps;
    result->start = plan->start;
    result->layer = plan->layer;
    result->layer.data = NULL;
    result->has_vectors = plan->vectors != VECTORS_NONE;
    result->measures = plan->panel->count;
    result->wanted_measures = plan->panel->wanted;
    struct plan other = *plan;
    for (other.sync = SYNC_OPTIMISTIC; other.sync <= SYNC_SHARED_QUEUE; other.sync++)
        result->suits[other.sync] = !plan_refusal(&other);
}

static void sit(struct sitting *sitting, struct plan *plan)
{
    const struct trial *trial = sitting->trial;
    struct weft_run *run = sitting->run;
    struct result *result = sitting->result;
    describe_plan(plan, result);
    struct panel *panel = plan->panel;
    panel->hashes = run_alloc(run, (panel->count + (size_t)1) * sizeof *panel->hashes);
    if (!panel->hashes)
        return;
    sitting->init = plan->init;
    sitting->handle = plan->handle;
    sitting->redo = redo_new(plan, run->twin && !run->twin_fault, &result->redone);
    plan->init = init;
    plan->handle = handle;
    plan->examiner = &sitting->examiner;
    plan->sync = trial->kernel;
    plan->watcher = (struct weft_watcher){.progress = watch, .context = sitting};
    if (trial->scrutiny) {
        sitting->examiner.audits = true;
        sitting->examiner.reach = audit_note_reach;
        audit_open(run, trial_library(run), &result->finding);
    }
    struct outcome outcome;
    simulate(plan, &outcome);
    result->summary = outcome.summary;
    if (outcome.status != WEFT_OK)
        run_fail(run, outcome.status, "%s", outcome.error);
}

void trial_run(const struct trial *trial, struct weft_run *run, const struct weft_watcher *watcher,
               struct result *result)
{
    struct sitting sitting = {
        .examiner = {.begin_look = begin_look, .end_look = end_look, .conclude = conclude},
        .trial = trial,
        .run = run,
        .watcher = watcher,
        .result = result,
        .trace = {.script = trial->script,
                  .writes_script = !trial->reference,
                  .marks = trial->marks},
        .ticks = {.diary = trial->diary,
                  .writes_diary = !trial->reference,
                  .has_same_measures = !trial->measures},
        .pointers = POINTERS,
    };
    weft_run_watch(run, watcher);
    struct plan plan;
    if (make_plan(trial, run, &plan) &&
        (trace_open(&sitting.trace, &plan, count_mark) || run_out_of_memory(run)))
        sit(&sitting, &plan);
    trace_close(&sitting.trace);
    result->status = run->status;
    result->error = run->error;
    result->is_complete = true;
}
