#include "engine/state/checkpoint.h"

#include "engine/kernel/guard.h"
#include "engine/sharing/journal.h"

enum { MOST_SPARE = 2 << 20 }; /* bytes */

static const double FIRST_THRIFT = 0.1;
static const double FIRST_EVENT_SECONDS = 1e-7;
static const double FIRST_RESTORE_RATE = 0.01;
static const double FIRST_BYTE_SECONDS = 1e-10;
static const double SLOWEST_BYTE_SECONDS = 4e-10;

/* Then come the journal, the state and the heap's snapshot. */
struct checkpoint {
    struct checkpoint *older;
    size_t capacity;    /* of the journal */
    struct event first; /* the key of the first event in it */
    size_t size, heap_size;
    struct weft_random random;
};

static char *journal(struct checkpoint *checkpoint)
{
    return (char *)(checkpoint + 1);
}

void checkpoints_init(struct worker *worker)
{
    worker->thrift = FIRST_THRIFT;
    worker->event_seconds = FIRST_EVENT_SECONDS;
    worker->restore_rate = FIRST_RESTORE_RATE;
    worker->byte_seconds = FIRST_BYTE_SECONDS;
}

/* Gives up the checkpoints from *link up to `kept`. A few stay at hand, since jemalloc takes
 * microseconds over blocks of their size. */
static void free_until(struct worker *worker, struct checkpoint **link,
                       const struct checkpoint *kept)
{
    while (*link != kept) {
        struct checkpoint *checkpoint = *link;
        *link = checkpoint->older;
        if (worker->spare_checkpoint_bytes + checkpoint->size > MOST_SPARE) {
            arena_free(&worker->arena, checkpoint, checkpoint->size);
            continue;
        }
        checkpoint->older = worker->spare_checkpoints;
        worker->spare_checkpoints = checkpoint;
        worker->spare_checkpoint_bytes += checkpoint->size;
    }
}

void checkpoints_drain(struct worker *worker)
{
    worker->spare_checkpoint_bytes = 0;
    while (worker->spare_checkpoints) {
        struct checkpoint *checkpoint = worker->spare_checkpoints;
        worker->spare_checkpoints = checkpoint->older;
        arena_free(&worker->arena, checkpoint, checkpoint->size);
    }
}

void checkpoints_drop(struct worker *worker, struct lp *lp)
{
    free_until(worker, &lp->checkpoints, NULL);
    checkpoint_seal(lp);
}

void checkpoints_sweep(struct worker *worker, struct lp *lp)
{
    if (lp->checkpoints)
        free_until(worker, lp->journal ? &lp->checkpoints->older : &lp->checkpoints, NULL);
}

/* No rollback reaches behind the newest checkpoint that was taken at or before GVT. */
static void free_fossils(struct worker *worker, struct lp *lp)
{
    for (struct checkpoint *checkpoint = lp->checkpoints; checkpoint->older;
         checkpoint = checkpoint->older) {
        if (!event_before(worker->gvt, &checkpoint->first, worker->world->plan.seed)) {
            free_until(worker, &checkpoint->older, NULL);
            return;
        }
    }
}

/* With n events in a journal, each bears 1/n of the copy and an expected replay in proportion to
 * n/2. The sum is least at this n. The journal stays near the size of the state. */
static size_t journal_capacity(const struct worker *worker, size_t state_size, size_t event_size)
{
    const size_t usual = event_size + worker->journal_extra / (worker->processed + 1);
    const double best = sqrt((double)state_size * worker->thrift) * (double)usual;
    const size_t capacity =
        (size_t)fmin(best, fmin(4 * (double)state_size, (double)state_size + 16384));
    return capacity > event_size ? round_up(capacity, 8) : event_size;
}

static struct checkpoint *allocate(struct worker *worker, size_t size)
{
    while (worker->spare_checkpoints) {
        struct checkpoint *spare = worker->spare_checkpoints;
        worker->spare_checkpoints = spare->older;
        worker->spare_checkpoint_bytes -= spare->size;
        if (spare->size >= size && spare->size <= size + size / 2)
            return spare;
        arena_free(&worker->arena, spare, spare->size);
    }
    size += size / 8;
    struct checkpoint *checkpoint = arena_try(&worker->arena, size);
    if (!checkpoint)
        guard_leave(worker, TRAP_LIMIT);
    checkpoint->size = size;
    return checkpoint;
}

/* The first touch of fresh pages takes many times longer, and says little of the next copy. */
static void note_cost(struct worker *worker, double seconds, size_t bytes)
{
    const double ceiling = fmin(2 * worker->byte_seconds, SLOWEST_BYTE_SECONDS);
    worker->byte_seconds += (fmin(seconds / (double)bytes, ceiling) - worker->byte_seconds) / 8;
    worker->checkpoint_seconds += seconds;
}

static size_t take(struct worker *worker, struct lp *lp, const struct event *event)
{
    const double began = clock_seconds();
    const size_t state_bytes = worker->world->state_bytes;
    const size_t heap_size = heap_snapshot_size(lp->heap);
    const size_t capacity = journal_capacity(worker, state_bytes + heap_size, event_bytes(event));
    if (event_before(&lp->core.last, worker->gvt, worker->world->plan.seed))
        checkpoints_drop(worker, lp);
    struct checkpoint *checkpoint =
        allocate(worker, sizeof *checkpoint + capacity + state_bytes + heap_size);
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
    note_cost(worker, clock_seconds() - began, state_bytes + heap_size);
    return checkpoint->size;
}

static size_t room_left(const struct lp *lp)
{
    struct checkpoint *newest = lp->checkpoints;
    return lp->journal ? (size_t)(journal(newest) + newest->capacity - lp->journal) : 0;
}

size_t checkpoint_prepare(struct worker *worker, struct lp *lp, const struct event *event)
{
    if (lp->checkpoints)
        free_fossils(worker, lp);
    const size_t bytes = event_bytes(event);
    const size_t taken = !lp->checkpoints || room_left(lp) < bytes ? take(worker, lp, event) : 0;

    /* While an older checkpoint lingers, this is called again after a part of the journal. */
    const size_t part = lp->checkpoints->older ? bytes + lp->checkpoints->capacity / 8 : SIZE_MAX;
    const size_t room = room_left(lp) < part ? room_left(lp) : part;
    lp->journal_room = room < UINT32_MAX ? (uint32_t)room : UINT32_MAX;
    return taken;
}

char *checkpoint_add(struct worker *worker, struct lp *lp, enum journal_entry type, size_t size)
{
    const size_t bytes = sizeof(struct event) + size;
    worker->journal_extra += bytes;
    if ((lp->journal_room < bytes && room_left(lp) < bytes) || size > WEFT_MAX_PAYLOAD) {
        checkpoint_seal(lp);
        return NULL;
    }
    struct event *entry = (struct event *)lp->journal;
    *entry = event_as((struct event){.type = (uint16_t)type}, EVENT_DATA, (uint32_t)size);
    lp->journal += bytes;
    lp->journal_room -= bytes < lp->journal_room ? (uint32_t)bytes : lp->journal_room;
    return (char *)(entry + 1);
}

void checkpoints_forget_after(struct worker *worker, struct lp *lp, const struct event *key,
                              char *mark)
{
    while (lp->checkpoints && event_before(key, &lp->checkpoints->first, worker->world->plan.seed))
        free_until(worker, &lp->checkpoints, lp->checkpoints->older);
    lp->journal = mark;
    lp->journal_room = 0;
}

static void replay(struct worker *worker, struct lp *lp, const struct event *next,
                   const struct event *end)
{
    const enum role role = worker->role;
    worker->role = ROLE_REPLAY;
    while (next < end) {
        const struct event *event = next;
        next = event_after(event);
        if (journal_entry_is(event, JOURNAL_WRITES))
            patches_apply(event + 1, event->size);
        if (event_kind(event) != EVENT_PLAIN)
            continue;
        if (worker->world->sharing)
            journal_load_reads(worker, next < end ? next : NULL);
        worker_handle(worker, lp, event);
        worker->replayed++;
    }
    worker->role = role;
}

void checkpoint_restore(struct worker *worker, struct lp *lp, char *mark)
{
    struct checkpoint *checkpoint = lp->checkpoints;
    while ((uintptr_t)mark - (uintptr_t)journal(checkpoint) >= checkpoint->capacity)
        checkpoint = checkpoint->older;
    const size_t state_bytes = worker->world->state_bytes;
    const char *saved = journal(checkpoint) + checkpoint->capacity;
    memcpy(lp_state(lp), saved, state_bytes);
    heap_restore(lp->heap, saved + state_bytes, checkpoint->heap_size);
    lp->core.random = checkpoint->random;
    replay(worker, lp, (const struct event *)journal(checkpoint), (const struct event *)mark);

    /* A checkpoint goes with its first event, since it is known by that key. */
    const bool is_empty = mark == journal(checkpoint);
    free_until(worker, &lp->checkpoints, is_empty ? checkpoint->older : checkpoint);
    lp->journal = is_empty ? NULL : mark;
    lp->journal_room = 0;
}
