#include "engine/sharing/visit.h"

#include "engine/kernel/calls.h"
#include "engine/sharing/journal.h"
#include "engine/sharing/lock.h"
#include "engine/sharing/window.h"
#include "engine/state/rollback.h"

enum { SEARCHED_PIECES = 16, SKIPPED_SEARCHES = 15 };

static const double LONGEST_WAIT_SECONDS = 12e-6;

bool visits_begin(struct worker *worker, struct lp *lp, const struct event *event)
{
    struct visitor *visitor = visitor_of(worker);
    atomic_store_explicit(&worker->world->clocks[worker->index].time, event->time,
                          memory_order_relaxed);
    if (!lock_try(&lp->lock, worker, 0))
        return false;
    if (!window_begin(worker, event->target)) {
        lock_free(&lp->lock);
        return false;
    }
    visitor->own = lp;
    visitor->unrepeatable = false;
    visitor->calls.count = 0;
    return true;
}

void visits_end(struct worker *worker)
{
    struct visitor *visitor = visitor_of(worker);
    if (!visitor->own)
        return;
    for (size_t i = 0; i < visitor->hosts.count; i++)
        lock_free(&visitor->hosts.items[i].lp->lock);
    visitor->hosts.count = visitor->pieces.count = visitor->copies.count = 0;
    visitor->has_undone_host = false;
    if (visitor->window)
        window_end(worker);
    lock_free(&visitor->own->lock);
    visitor->own = NULL;
}

/* The work undone is charged to the host's worker, since it is the one that ran ahead. */
static void roll_host_back(struct worker *worker, struct lp *lp, uint32_t id)
{
    const uint64_t wasted = worker->undone + worker->replayed;
    const struct aside aside = callback_set_aside(worker);
    roll_back(worker, lp, *aside.event);
    callback_take_up(worker, &aside);
    visitor_of(worker)->has_undone_host = true;

    const uint64_t cost = worker->undone + worker->replayed - wasted;
    struct world *world = worker->world;
    atomic_fetch_add_explicit(&world->workers[world->owners[id]].charged, cost,
                              memory_order_relaxed);
    atomic_fetch_sub_explicit(&worker->charged, cost, memory_order_relaxed);
}

/* A visit ahead of the host's worker may have to be undone, which costs more than a short wait. A
 * worker that waits for a lock may be waiting for this one. */
static void await_owner(const struct worker *worker, uint32_t owner, double deadline)
{
    const struct world *world = worker->world;
    if (world->crowded)
        return;
    const _Atomic double *clock = &world->clocks[owner].time;
    const _Atomic double *waiting = &world->sharing->visitors[owner].waiting;
    while (atomic_load_explicit(clock, memory_order_relaxed) < worker->event->time &&
           atomic_load_explicit(waiting, memory_order_relaxed) == INFINITY &&
           clock_seconds() < deadline)
        spin_pause();
}

static struct host *meet(struct worker *worker, uint32_t id)
{
    struct visitor *visitor = visitor_of(worker);
    struct lp *lp = world_lp(worker->world, id);
    const uint32_t lock = atomic_load_explicit(&lp->lock, memory_order_relaxed);
    if (lock_holder(lock) == worker->index)
        return &visitor->hosts.items[lock >> LOCK_WORKER_BITS];

    const uint32_t place = (uint32_t)visitor->hosts.count;
    if (place == MOST_HOSTS)
        guard_leave(worker, TRAP_DEFER);
    const bool is_remote = worker->world->owners[id] != worker->index;
    const double began = is_remote ? clock_seconds() : 0;
    if (is_remote)
        await_owner(worker, worker->world->owners[id], began + LONGEST_WAIT_SECONDS);
    if (!lock_try(&lp->lock, worker, place))
        lock_wait(&lp->lock, worker, place);
    prefetch_to_write(lp->journal);
    __builtin_prefetch(lp->heap);
    struct host *host = ARRAY_ADD(&worker->arena, visitor->hosts, 1);
    *host = (struct host){.lp = lp, .id = id, .newest = NO_PIECE};
    if (!event_before(&lp->core.last, worker->event, worker->world->plan.seed))
        roll_host_back(worker, lp, id);
    if (is_remote)
        worker->stalled_seconds += clock_seconds() - began;
    return host;
}

/* Whether an earlier piece has these bytes. If one may have some, replay cannot hand out copies.
 * From then on a search only saves a second copy, so one that fails is not soon made again. */
static bool is_covered(struct visitor *visitor, struct host *host, const char *bytes, size_t size)
{
    if (host->newest == NO_PIECE || bytes >= host->high || bytes + size <= host->low)
        return false;
    uint32_t at = host->newest;
    if (host->skips) {
        host->skips--;
        return piece_holds(&visitor->pieces.items[at], bytes, size);
    }
    for (uint32_t searched = 0; at != NO_PIECE && searched < SEARCHED_PIECES; searched++) {
        const struct piece *piece = &visitor->pieces.items[at];
        if (piece_holds(piece, bytes, size))
            return true;
        if (bytes < piece->bytes + piece->size && piece->bytes < bytes + size)
            break;
        at = piece->older;
    }
    if (at != NO_PIECE) {
        visitor->unrepeatable = true;
        host->skips = SKIPPED_SEARCHES;
    }
    return false;
}

static void add_piece(struct worker *worker, struct host *host, char *bytes, size_t size,
                      uint32_t lease)
{
    struct visitor *visitor = visitor_of(worker);
    if (is_covered(visitor, host, bytes, size))
        return;
    call_check_limit(worker);
    if (host->stored + size > WEFT_MAX_PAYLOAD)
        guard_leave(worker, TRAP_DEFER);
    const struct piece piece = {bytes, size, visitor->copies.count, host->newest, lease, false};
    memcpy(ARRAY_ADD(&worker->arena, visitor->copies, size), bytes, size);
    *ARRAY_ADD(&worker->arena, visitor->pieces, 1) = piece;

    if (host->newest == NO_PIECE || bytes < host->low)
        host->low = bytes;
    if (host->newest == NO_PIECE || bytes + size > host->high)
        host->high = bytes + size;
    host->newest = (uint32_t)visitor->pieces.count - 1;
    host->stored += patch_bytes(size);
}

/* The host, if these bytes are in its heap at the event's place in the order. */
static struct host *find_host(struct worker *worker, size_t offset, size_t size)
{
    const struct commons *commons = &worker->world->sharing->commons;
    const uint32_t owner = commons_owner(commons, offset);
    if (owner == NO_OWNER || owner == worker->event->target)
        return NULL;
    __builtin_prefetch(commons->base + offset);
    struct host *host = meet(worker, owner);
    return heap_spans(host->lp->heap, commons->base + offset, size) ? host : NULL;
}

void visit_bytes(struct worker *worker, size_t offset, size_t size)
{
    struct host *host = find_host(worker, offset, size);
    if (!host)
        guard_leave(worker, TRAP_DEFER);
    add_piece(worker, host, worker->world->sharing->commons.base + offset, size, NO_LEASE);
}

bool visit_page(struct worker *worker, size_t offset, uint64_t parts, uint32_t lease)
{
    const struct commons *commons = &worker->world->sharing->commons;
    struct visitor *visitor = visitor_of(worker);
    char *page = commons->base + offset;
    visitor->unrepeatable = true;
    if (commons_owner(commons, offset) == worker->event->target)
        return heap_spans(visitor->own->heap, page, 1);
    struct host *host = find_host(worker, offset, 1);
    if (!host)
        return false;

    worker->visits++;
    const size_t part = commons_page(commons) / 64;
    while (parts) {
        const uint64_t after_run = parts + (parts & (0 - parts));
        const size_t first = (size_t)__builtin_ctzll(parts);
        const size_t end = after_run ? (size_t)__builtin_ctzll(after_run) : 64;
        add_piece(worker, host, page + first * part, (end - first) * part, lease);
        parts &= after_run;
    }
    return true;
}

static void note_notice(struct worker *worker, uint32_t target)
{
    const uint64_t execution = visitor_of(worker)->executions << LOCK_WORKER_BITS | worker->index;
    struct event notice = event_as(*worker->event, EVENT_NOTICE, sizeof execution);
    notice.target = target;
    memcpy(history_note(&worker->history, notice) + 1, &execution, sizeof execution);
}

void visits_note(struct worker *worker)
{
    struct visitor *visitor = visitor_of(worker);
    visitor->executions++;
    visitor->own->habit.unrepeatable += visitor->unrepeatable;
    for (size_t i = 0; i < visitor->hosts.count; i++)
        note_notice(worker, visitor->hosts.items[i].id);
    if (visitor->unrepeatable || visitor->pieces.count)
        journal_reads(worker);
}

static bool has_changed(struct visitor *visitor, const struct host *host)
{
    bool changed = false;
    for (uint32_t at = host->newest; at != NO_PIECE; at = visitor->pieces.items[at].older) {
        struct piece *piece = &visitor->pieces.items[at];
        piece->changed =
            memcmp(piece->bytes, visitor->copies.items + piece->copy, piece->size) != 0;
        changed |= piece->changed;
    }
    return changed;
}

/* Pieces may overlap, so all are kept or none, the newest first: the oldest value goes back last.
 */
static void record_visit(struct worker *worker, const struct host *host)
{
    struct visitor *visitor = visitor_of(worker);
    const bool changed = has_changed(visitor, host);
    char *saved = history_open(&worker->history, host->lp, worker->event, SAVED_VISIT,
                               changed ? sizeof(char *) + host->stored : 0);
    if (changed)
        saved = mempcpy(saved, &host->lp->journal, sizeof(char *));
    for (uint32_t at = host->newest; changed && at != NO_PIECE;) {
        const struct piece *piece = &visitor->pieces.items[at];
        saved = patch_write(saved, piece->bytes, visitor->copies.items + piece->copy, piece->size);
        at = piece->older;
    }
    note_notice(worker, worker->event->target);
    history_close(&worker->history, worker->event);
    if (changed)
        journal_writes(worker, host);
}

void visits_record(struct worker *worker)
{
    struct visitor *visitor = visitor_of(worker);
    for (size_t i = 0; i < visitor->hosts.count; i++)
        record_visit(worker, &visitor->hosts.items[i]);
    if (visitor->window)
        window_renew(worker);
}

void visits_abandon(struct worker *worker)
{
    struct visitor *visitor = visitor_of(worker);
    for (size_t i = visitor->pieces.count; i-- > 0;) {
        const struct piece *piece = &visitor->pieces.items[i];
        memcpy(piece->bytes, visitor->copies.items + piece->copy, piece->size);
    }
}

bool notice_applies(const struct lp *lp, const struct event *notice, uint64_t seed)
{
    struct record *record = find_record(lp, notice, seed);
    if (!record)
        return false;
    for (const struct event *note = record_notes(record); (const void *)note < record_end(record);
         note = event_after(note))
        if (event_kind(note) == EVENT_NOTICE)
            return memcmp(note + 1, notice + 1, sizeof(uint64_t)) == 0;
    return false;
}
