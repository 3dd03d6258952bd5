/* A worker's log of speculative events: what each needs in order to be undone.
 *
 * Records are appended in the order of processing, and each LP's are chained from its core. Commit
 * costs nothing for each event: a page is recycled when its latest event is before GVT. A chain
 * may then dangle, but a rollback stops at GVT and never follows it that far. */
#ifndef ENGINE_STATE_HISTORY_H
#define ENGINE_STATE_HISTORY_H

#include "engine/kernel/lp.h"

enum saving {
    SAVED_WHOLE,      /* the event's payload, the state and the heap */
    SAVED_IN_JOURNAL, /* a pointer to the event in the LP's journal */
    SAVED_STORES,     /* the payload, and the place of the note that holds its undo log */
    SAVED_VISIT,      /* a guest was here; if it wrote, the journal's end and patches to undo it */
};

/* Then come what was saved, and the notes: an anti-message for each event sent, the notices of
 * visits, the undo log, and last the rows written. The event's header is in the LP's core, or in
 * the next record's. */
struct record {
    struct lp_core before;
    /* The event's. Whoever undoes it stores minus infinity, which releases the record. */
    _Atomic double time;
    size_t size; /* of all its parts */
    uint32_t saved_size;
    enum saving saving;
};

struct log_page;

struct history {
    char *cursor, *end;
    struct record *open; /* being written, or NULL */
    struct lp *open_lp;
    struct event latest; /* in the newest page */

    struct log_page *pages, *spare; /* the newest first */
    size_t weight;                  /* bytes that uncommitted events hold */
    uint64_t written;               /* bytes ever added to the weight */
    double furthest;                /* the latest time in a page before it was tightened */
    uint64_t seed;
    struct arena *arena;
};

void history_init(struct history *history, struct arena *arena, uint64_t seed);

/* Starts a page with room for `bytes` more, and moves the open record to it. */
void history_extend(struct history *history, size_t bytes);

HOT_INLINE void *history_reserve(struct history *history, size_t bytes)
{
    if (UNLIKELY((size_t)(history->end - history->cursor) < bytes))
        history_extend(history, bytes);
    void *space = history->cursor;
    history->cursor += bytes;
    return space;
}

/* Begins the record of `event`, makes it the LP's last, and returns the space to save in. */
HOT_INLINE void *history_open(struct history *history, struct lp *lp, const struct event *event,
                              enum saving saving, size_t saved_size)
{
    struct record *record = history_reserve(history, sizeof *record + saved_size);
    for (size_t ahead = 6; ahead < 9; ahead++)
        prefetch_to_write((char *)record + ahead * CACHE_LINE);
    record->before = lp->core;
    atomic_store_explicit(&record->time, event->time, memory_order_relaxed);
    record->saved_size = (uint32_t)saved_size;
    record->saving = saving;
    lp->core.last = *event;
    lp->core.history = history->open = record;
    history->open_lp = lp;
    return record + 1;
}

/* Adds a note to the open record. The caller fills in what follows the header. */
HOT_INLINE struct event *history_note(struct history *history, struct event header)
{
    struct event *note = history_reserve(history, event_bytes(&header));
    *note = header;
    return note;
}

HOT_INLINE void history_close(struct history *history, const struct event *event)
{
    history->open->size = (size_t)(history->cursor - (char *)history->open);
    history->open = NULL;
    if (LIKELY(event_before(&history->latest, event, history->seed)))
        history->latest = *event;
}

static inline struct event *record_notes(struct record *record)
{
    return (struct event *)((char *)(record + 1) + record->saved_size);
}

static inline const void *record_end(const struct record *record)
{
    return (const char *)record + record->size;
}

/* Counts memory outside the log that is held until the newest record commits. */
void history_add_weight(struct history *history, size_t bytes);

/* Recycles the pages that hold nothing at or after `gvt`. */
void history_commit(struct history *history, const struct event *gvt);

/* No uncommitted event that it has run is later, undone or not. */
double history_latest(const struct history *history);

/* Lets pages go that only undone events were keeping. It reads the whole log. */
void history_tighten(struct history *history);

/* Returns the spare pages to the arena. */
void history_drain(struct history *history);

#endif
