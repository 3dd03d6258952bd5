#include "engine/verify/redo.h"

#include "engine/kernel/guard.h"
#include "engine/verify/audit.h"

/* With the log, a portrait is only a check. Without it, an event is not undone unless copied. */
enum { WAGE_WITH_LOG = 32, WAGE_WITHOUT = 2048 };

struct redo redo_new(const struct plan *plan, bool trusts_log, struct redo_tally *tally)
{
    return (struct redo){
        .handle = plan->handle,
        .trusts_log = trusts_log,
        .tally = tally,
        .ration = RATION(trusts_log ? WAGE_WITH_LOG : WAGE_WITHOUT),
    };
}

static void run(const struct redo *redo, struct worker *worker, bool keeps_log)
{
    audit_begin(worker, keeps_log);
    redo->handle(&worker->handle, redo->event);
    audit_end(worker);
}

static void run_replay(struct worker *worker)
{
    const struct redo *redo = worker->world->job_data;
    run(redo, worker, redo->trusts_log);
}

/* False if it did what cannot be undone, and was left before that. */
static bool rehearse(struct redo *redo, struct worker *worker)
{
    struct world *world = worker->world;
    void *const job_data = world->job_data;
    world->job_data = redo;
    worker->role = ROLE_REPLAY;
    const enum trap trap = guard_run(worker, run_replay);
    worker->role = ROLE_COMMIT;
    world->job_data = job_data;
    if (trap == TRAP_NONE)
        return true;
    audit_abandon();
    if (trap != TRAP_DEFER)
        guard_leave(worker, trap);
    worker_move(worker, IN_MODEL);
    return false;
}

static void save_heap(struct portrait *snapshot, struct worker *worker)
{
    snapshot->size = heap_snapshot_size(worker->lp->heap);
    if (snapshot->size > snapshot->capacity)
        snapshot->bytes =
            arena_grow(&worker->arena, snapshot->bytes, &snapshot->capacity, 0, snapshot->size, 1);
    heap_save(worker->lp->heap, snapshot->bytes);
}

static void undo(struct redo *redo, struct worker *worker, bool is_portrayed)
{
    struct lp *lp = worker->lp;
    if (!redo->trusts_log) {
        memcpy(lp_state(lp), redo->before.bytes, worker->world->state_bytes);
        heap_restore(lp->heap, redo->snapshot.bytes, redo->snapshot.size);
        return;
    }
    undo_apply(worker->stores, this_undo.cursor, lp->heap);
    char part[PART_SIZE];
    if (is_portrayed && portrait_differs(&redo->before, &redo->spare, worker, part)) {
        struct finding finding;
        finding_make(&finding, worker, FAULT_UNLOGGED,
                     "it changes %s by a store that the undo log does not see", part);
        audit_accuse(&finding);
    }
}

static void compare(struct redo *redo, struct worker *worker, const struct step *first,
                    bool is_portrayed)
{
    struct redo_tally *tally = redo->tally;
    char part[PART_SIZE];
    if (is_portrayed && portrait_differs(&redo->after, &redo->spare, worker, part))
        finding_make(&tally->suspect, worker, FAULT_UNKNOWN,
                     "an event leaves another value in %s when it is run again", part);
    const struct step second = step_of(worker, 0);
    if (second.stream != first->stream || second.rows != first->rows) {
        tally->departure = (struct departure){true, true, second, *first};
        weft_fail(&worker->handle, "it differs when it is run again");
    }
}

void redo_event(struct redo *redo, struct worker *worker, const struct weft_event *event)
{
    struct world *world = worker->world;
    struct redo_tally *tally = redo->tally;
    redo->event = event;
    /* A copy would not undo what a guest writes. */
    const bool is_portrayed = (redo->trusts_log || !world->sharing) &&
                              ration_allows(&redo->ration, portrait_cost(worker));
    if (!is_portrayed && !redo->trusts_log) {
        tally->once += !event_is_control(worker->event);
        run(redo, worker, false);
        return;
    }
    if (is_portrayed)
        portrait_take(&redo->before, worker);
    if (!redo->trusts_log)
        save_heap(&redo->snapshot, worker);
    const struct weft_random random = worker->lp->core.random;

    const bool is_whole = rehearse(redo, worker);
    const struct step first = step_of(worker, 0);
    const bool compares_bytes = is_portrayed && !tally->suspect.fault;
    if (compares_bytes)
        portrait_take(&redo->after, worker);
    undo(redo, worker, is_portrayed);
    worker->lp->core.random = random;
    worker->rows.size = 0;
    atomic_store_explicit(&world->stop_requested, false, memory_order_relaxed);

    run(redo, worker, false);
    if (is_whole)
        compare(redo, worker, &first, compares_bytes);
    else
        tally->once += !event_is_control(worker->event);
}
