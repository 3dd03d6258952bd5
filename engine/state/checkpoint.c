#include "engine/state/checkpoint.h"

#include "engine/kernel/guard.h"

enum { LONGEST_JOURNAL = 1 << 30 };

/* Then come the journal, the state and the heap's snapshot. */
struct checkpoint {
    struct checkpoint *older;
    size_t capacity; /* of the journal */
    struct event first;    /* the key of the first event in it */
    size_t size, heap_size;
    struct weft_random random;
};

static char *journal(struct checkpoint *checkpoint)
{
    return (char *)(checkpoint + 1);
}

/* Frees the checkpoints from *link up to `kept`. */
static void free_until(struct checkpoint **link, const struct checkpoint *kept, struct arena *arena)
{
    while (*link != kept) {
        struct checkpoint *checkpoint = *link;
        *link = checkpoint->older;
        arena_free(arena, checkpoint, checkpoint->size);
    }
}

void checkpoints_drop(struct lp *lp, struct arena *arena)
{
    free_until(&lp->checkpoints, NULL, arena);
    lp->journal = NULL;
    lp->journal_room = 0;
    lp->has_old_checkpoints = false;
}

/* No rollback reaches behind the newest checkpoint that was taken at or before GVT. */
static void free_fossils(struct worker *worker, struct lp *lp, const struct event *gvt)
{
    for (struct checkpoint *checkpoint = lp->checkpoints; checkpoint->older;
         checkpoint = checkpoint->older) {
        if (!event_before(gvt, &checkpoint->first, worker->world->plan.seed)) {
            free_until(&checkpoint->older, NULL, &worker->arena);
            return;
        }
    }
}

/* With n events in a journal, each bears 1/n of the copy and an expected replay in proportion to
 * n/2. The sum is least at this n. The journal stays about as small as the state. */
static size_t journal_capacity(size_t state_size, size_t event_size, double thrift)
{
    const double best = sqrt((double)state_size * thrift) * (double)event_size;
    const size_t capacity = (size_t)fmin(best, fmin((double)state_size + 1024, LONGEST_JOURNAL));
    return capacity > event_size ? round_up(capacity, 8) : event_size;
}

/* Takes over the LP's checkpoint if nothing needs it and it is about the right size. */
static struct checkpoint *allocate(struct worker *worker, struct lp *lp, size_t size,
                                   const struct event *gvt)
{
    struct checkpoint *old = lp->checkpoints;
    if (old && event_before(&lp->core.last, gvt, worker->world->plan.seed)) {
        if (old->size >= size && old->size <= size + size / 2) {
            free_until(&old->older, NULL, &worker->arena);
            lp->checkpoints = NULL;
            return old;
        }
        checkpoints_drop(lp, &worker->arena);
    }
    size += size / 8;
    struct checkpoint *checkpoint = arena_try(&worker->arena, size);
    if (!checkpoint)
        guard_leave(worker, TRAP_LIMIT);
    checkpoint->size = size;
    return checkpoint;
}

static size_t take(struct worker *worker, struct lp *lp, const struct event *event,
                               const struct event *gvt, double thrift)
{
    const size_t state_bytes = worker->world->state_bytes;
    const size_t heap_size = heap_snapshot_size(lp->heap);
    const size_t capacity = journal_capacity(state_bytes + heap_size, event_bytes(event), thrift);
    struct checkpoint *checkpoint =
        allocate(worker, lp, sizeof *checkpoint + capacity + state_bytes + heap_size, gvt);
    *checkpoint = (struct checkpoint){
        .older = lp->checkpoints,
        .capacity = capacity,
        .first = *event,
        .size = checkpoint->size,
        .heap_size = heap_size,
        .random = lp->core.random,
    };
    heap_save(lp->heap, mempcpy(journal(checkpoint) + capacity, lp_state(lp), state_bytes));
    lp->checkpoints = checkpoint;
    lp->journal = journal(checkpoint);
    lp->journal_room = (uint32_t)capacity;
    return checkpoint->size;
}

size_t checkpoint_prepare(struct worker *worker, struct lp *lp, const struct event *event,
                          const struct event *gvt, double thrift)
{
    if (lp->checkpoints)
        free_fossils(worker, lp, gvt);
    const size_t taken =
        lp->journal_room < event_bytes(event) ? take(worker, lp, event, gvt, thrift) : 0;
    lp->has_old_checkpoints = lp->checkpoints->older;
    return taken;
}

void checkpoint_restore(struct worker *worker, struct lp *lp, char *mark)
{
    struct checkpoint *checkpoint = lp->checkpoints;
    while ((uintptr_t)mark - (uintptr_t)journal(checkpoint) >= checkpoint->capacity)
        checkpoint = checkpoint->older;
    free_until(&lp->checkpoints, checkpoint, &worker->arena);
    lp->journal = mark;
    lp->journal_room = (uint32_t)(journal(checkpoint) + checkpoint->capacity - mark);

    const size_t state_bytes = worker->world->state_bytes;
    const char *saved = journal(checkpoint) + checkpoint->capacity;
    memcpy(lp_state(lp), saved, state_bytes);
    heap_restore(lp->heap, saved + state_bytes, checkpoint->heap_size);
    lp->core.random = checkpoint->random;

    const enum role role = worker->role;
    worker->role = ROLE_REPLAY;
    for (const struct event *event = (const void *)journal(checkpoint);
         (const char *)event < mark; event = event_after(event)) {
        worker_handle(worker, lp, event);
        worker->replayed++;
    }
    worker->role = role;
}
