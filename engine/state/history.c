#include "engine/state/history.h"

enum { PAGE_BYTES = 16 << 10 };

struct log_page {
    struct log_page *next;
    size_t size, weight;
    /* For the newest page these two are kept in the history. */
    char *cursor;
    struct event latest;
};

void history_init(struct history *history, struct arena *arena, uint64_t seed)
{
    *history =
        (struct history){.latest = EVENT_DAWN, .furthest = -INFINITY, .seed = seed, .arena = arena};
}

void history_add_weight(struct history *history, size_t bytes)
{
    history->pages->weight += bytes;
    history->weight += bytes;
    history->written += bytes;
}

static void note_newest(struct history *history, char *cursor)
{
    if (history->cursor) {
        history->pages->cursor = cursor;
        history->pages->latest = history->latest;
    }
}

static void close_newest(struct history *history, char *cursor)
{
    note_newest(history, cursor);
    history->cursor = history->end = NULL;
    history->latest = EVENT_DAWN;
}

void history_extend(struct history *history, size_t bytes)
{
    struct record *open = history->open;
    const size_t moved = open ? (size_t)(history->cursor - (char *)open) : 0;
    const size_t wanted = sizeof(struct log_page) + 2 * moved + bytes;
    const size_t size = wanted > PAGE_BYTES ? wanted : PAGE_BYTES;

    struct log_page *page = history->spare;
    if (page && size == PAGE_BYTES)
        history->spare = page->next;
    else
        page = arena_alloc(history->arena, size);
    close_newest(history, open ? (char *)open : history->cursor);
    *page = (struct log_page){.next = history->pages, .size = size, .latest = EVENT_DAWN};
    history->pages = page;
    history_add_weight(history, size);

    if (open)
        history->open_lp->core.history = history->open = memcpy(page + 1, open, moved);
    history->cursor = (char *)(page + 1) + moved;
    history->end = (char *)page + size;
}

static void recycle(struct history *history, struct log_page *page)
{
    history->weight -= page->weight;
    if (page->size == PAGE_BYTES) {
        page->next = history->spare;
        history->spare = page;
    } else {
        arena_free(history->arena, page, page->size);
    }
}

void history_commit(struct history *history, const struct event *gvt)
{
    note_newest(history, history->cursor);
    if (history->cursor &&
        (event_before(&history->latest, gvt, history->seed) || history->pages->weight > PAGE_BYTES))
        close_newest(history, history->cursor);

    for (struct log_page **link = &history->pages; *link;) {
        struct log_page *page = *link;
        if (event_before(&page->latest, gvt, history->seed)) {
            *link = page->next;
            recycle(history, page);
        } else {
            link = &page->next;
        }
    }
}

double history_latest(const struct history *history)
{
    double latest = fmax(history->furthest, history->latest.time);
    for (const struct log_page *page = history->pages; page; page = page->next)
        latest = fmax(latest, page->latest.time);
    return latest;
}

void history_tighten(struct history *history)
{
    history->furthest = history_latest(history);
    note_newest(history, history->cursor);
    for (struct log_page *page = history->pages; page; page = page->next) {
        double time = -INFINITY;
        for (const struct record *record = (const void *)(page + 1);
             (const char *)record < page->cursor; record = record_end(record))
            time = fmax(time, atomic_load_explicit(&record->time, memory_order_acquire));
        if (time < page->latest.time)
            page->latest = (struct event){.time = time, .stamp = UINT64_MAX};
    }
    if (history->cursor)
        history->latest = history->pages->latest;
}

void history_drain(struct history *history)
{
    while (history->spare) {
        struct log_page *page = history->spare;
        history->spare = page->next;
        arena_free(history->arena, page, page->size);
    }
}
