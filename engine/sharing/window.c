#include "engine/sharing/window.h"

#include <errno.h>

#include "engine/forecast/survey.h"
#include "engine/kernel/calls.h"
#include "engine/sharing/lock.h"
#include "engine/sharing/visit.h"

enum {
    /* In all windows. Each can split a mapping in three, and Linux allows 65,530 by default. */
    MOST_OPEN_PAGES = 16384,
    MOST_LEASES = 2048, /* in one window, within an event; it keeps half */
    FIRST_TERM = 32,    /* events; their visits cost about a tenth of a trap */
    LONGEST_TERM = 2048,
    REMEMBERED_TERMS = 4, /* after a lapse, in which another trap earns a longer lease */
    ADMITTED_PAGES = 512,
};

struct lease {
    size_t offset;
    uint64_t expires; /* by the window's count of events */
    uint32_t term;
    bool open;
};

struct window {
    OWN_LINE _Atomic uint32_t lock;
    atomic_bool thrown_open; /* the end of the job orders it */
    uint64_t events;
    ARRAY_OF(struct lease) leases;

    /* The 64ths of each page that its guests have ever been given, which is all that a visit has to
     * save. Pages share entries and bits are never cleared, so this errs on the safe side even for
     * a stale pointer. Whatever carries a pointer to its guest also orders the bits. */
    OWN_LINE _Atomic uint64_t admitted[ADMITTED_PAGES];
    _Atomic uint64_t admissions; /* raising it releases the bits */
};

bool windows_open(struct world *world)
{
    struct sharing *sharing = world->sharing;
    const uint32_t count = sharing->commons.window_count;
    sharing->most_leases =
        count > 2 * MOST_OPEN_PAGES / MOST_LEASES ? MOST_OPEN_PAGES / count : MOST_LEASES / 2;
    sharing->windows = arena_try_zeroed(&world->arena, count * sizeof(struct window));
    return sharing->windows != NULL;
}

static uint32_t index_of(const struct sharing *sharing, uint32_t id)
{
    return id % sharing->commons.window_count;
}

static _Atomic uint64_t *admitted(const struct sharing *sharing, struct window *window,
                                  size_t offset)
{
    return &window->admitted[(offset >> sharing->commons.page_shift) % ADMITTED_PAGES];
}

void *window_admit(struct sharing *sharing, uint32_t guest, size_t offset, size_t size)
{
    const struct commons *commons = &sharing->commons;
    const uint32_t index = index_of(sharing, guest);
    const uint32_t shift = commons->page_shift - 6;
    const size_t last = (offset + size - (size != 0)) >> shift;
    for (size_t part = offset >> shift; part <= last; part = (part | 63) + 1) {
        const uint64_t up_to_last =
            part / 64 == last / 64 ? UINT64_MAX >> (63 - last % 64) : UINT64_MAX;
        atomic_fetch_or_explicit(admitted(sharing, &sharing->windows[index], part << shift),
                                 UINT64_MAX << part % 64 & up_to_last, memory_order_relaxed);
    }
    atomic_fetch_add_explicit(&sharing->windows[index].admissions, 1, memory_order_release);
    return commons_window(commons, index) + offset;
}

bool window_begin(struct worker *worker, uint32_t id)
{
    struct sharing *sharing = worker->world->sharing;
    if (!atomic_load_explicit(&sharing->commons.mapped, memory_order_relaxed))
        return true; /* and it stays so for this stretch */
    struct window *window = &sharing->windows[index_of(sharing, id)];
    if (!lock_try(&window->lock, worker, 0))
        return false;
    visitor_of(worker)->window = window;
    return true;
}

static bool try_protect(const struct sharing *sharing, const struct window *window,
                        struct lease *lease, bool open)
{
    if (!commons_protect(&sharing->commons, (uint32_t)(window - sharing->windows), lease->offset,
                         commons_page(&sharing->commons), open))
        return false;
    lease->open = open;
    return true;
}

/* When the system refuses, the sequential kernel runs the event, with the whole window open. */
static void protect(struct worker *worker, struct lease *lease, bool open)
{
    if (!try_protect(worker->world->sharing, visitor_of(worker)->window, lease, open))
        guard_leave(worker, TRAP_DEFER);
}

void window_end(struct worker *worker)
{
    const struct sharing *sharing = worker->world->sharing;
    struct visitor *visitor = visitor_of(worker);
    struct window *window = visitor->window;
    for (size_t at = 0, open = 0;
         window->leases.count > sharing->most_leases && at < window->leases.count; at++)
        if (window->leases.items[at].open && ++open > sharing->most_leases)
            try_protect(sharing, window, &window->leases.items[at], false);
    lock_free(&window->lock);
    visitor->window = NULL;
}

static bool visit_lease(struct worker *worker, struct window *window, size_t at)
{
    const size_t offset = window->leases.items[at].offset;
    const uint64_t parts = atomic_load_explicit(admitted(worker->world->sharing, window, offset),
                                                memory_order_relaxed);
    return visit_page(worker, offset, parts, (uint32_t)at);
}

void window_visit_leases(struct worker *worker)
{
    struct window *window = visitor_of(worker)->window;
    const uint64_t now = ++window->events;
    visitor_of(worker)->admissions =
        atomic_load_explicit(&window->admissions, memory_order_acquire);
    for (size_t at = 0; at < window->leases.count;) {
        struct lease *lease = &window->leases.items[at];
        if (lease->open && (now > lease->expires || !visit_lease(worker, window, at)))
            protect(worker, lease, false);
        if (!lease->open && now > lease->expires + (uint64_t)REMEMBERED_TERMS * lease->term)
            *lease = window->leases.items[--window->leases.count];
        else
            at++;
    }
    window_catch_up(worker);
}

void window_catch_up(struct worker *worker)
{
    struct visitor *visitor = visitor_of(worker);
    struct window *window = visitor->window;
    if (!window)
        return;
    const uint64_t admissions = atomic_load_explicit(&window->admissions, memory_order_acquire);
    if (admissions == visitor->admissions)
        return;
    visitor->admissions = admissions;
    for (size_t at = 0; at < window->leases.count; at++)
        if (window->leases.items[at].open)
            visit_lease(worker, window, at);
}

void window_renew(struct worker *worker)
{
    const struct visitor *visitor = visitor_of(worker);
    struct window *window = visitor->window;
    for (size_t i = 0; i < visitor->pieces.count; i++) {
        const struct piece *piece = &visitor->pieces.items[i];
        if (piece->changed && piece->lease != NO_LEASE) {
            struct lease *lease = &window->leases.items[piece->lease];
            lease->expires = window->events + lease->term;
        }
    }
}

static void take_lease(struct worker *worker, size_t offset)
{
    struct window *window = visitor_of(worker)->window;
    if (!window)
        guard_leave(worker, TRAP_DEFER); /* the windows can be mapped only while nobody writes */
    size_t at = 0;
    while (at < window->leases.count && window->leases.items[at].offset != offset)
        at++;
    if (at == window->leases.count)
        *ARRAY_ADD(&worker->arena, window->leases, 1) = (struct lease){.offset = offset};

    struct lease *lease = &window->leases.items[at];
    if (lease->open || at >= MOST_LEASES || !visit_lease(worker, window, at))
        guard_leave(worker, TRAP_DEFER);
    lease->term = !lease->term                 ? FIRST_TERM
                  : lease->term < LONGEST_TERM ? 4 * lease->term
                                               : lease->term;
    lease->expires = window->events + lease->term;
    protect(worker, lease, true);
    window_catch_up(worker);
}

static void throw_open(struct worker *worker, uint32_t index)
{
    struct sharing *sharing = worker->world->sharing;
    if (!commons_map_windows(&sharing->commons) ||
        !commons_protect(&sharing->commons, index, 0, sharing->commons.size, true)) {
        budget_refused(&worker->world->budget, errno);
        guard_leave(worker, TRAP_EXHAUSTED);
    }
    atomic_store_explicit(&sharing->windows[index].thrown_open, true, memory_order_relaxed);
    atomic_store_explicit(&sharing->thrown_open, true, memory_order_relaxed);
}

void windows_reset(struct world *world)
{
    struct sharing *sharing = world->sharing;
    if (!atomic_exchange_explicit(&sharing->thrown_open, false, memory_order_relaxed))
        return;
    for (uint32_t i = 0; i < sharing->commons.window_count; i++) {
        struct window *window = &sharing->windows[i];
        if (!atomic_exchange_explicit(&window->thrown_open, false, memory_order_relaxed))
            continue;
        if (!commons_protect(&sharing->commons, i, 0, sharing->commons.size, false))
            guard_exhausted();
        window->leases.count = 0;
    }
}

/* An event that touches too many pages runs alone, as it would under the optimistic kernel. */
static void watch_page(struct worker *worker, uint32_t index, size_t offset)
{
    struct sharing *sharing = worker->world->sharing;
    struct window *window = &sharing->windows[index];
    struct lease lease = {.offset = offset};
    if (window->leases.count == MOST_LEASES || !commons_map_windows(&sharing->commons) ||
        !try_protect(sharing, window, &lease, true)) {
        survey_note_alone(worker->world->survey);
        throw_open(worker, index);
        return;
    }
    *ARRAY_ADD(&worker->arena, window->leases, 1) = lease;
    const uint32_t owner = commons_owner(&sharing->commons, offset);
    worker->visits += owner != worker->handle.id;
    survey_note_visit(worker->world->survey, owner);
}

void window_close_watched(struct worker *worker)
{
    struct sharing *sharing = worker->world->sharing;
    struct window *window = &sharing->windows[index_of(sharing, worker->handle.id)];
    windows_reset(worker->world);
    while (window->leases.count)
        if (!try_protect(sharing, window, &window->leases.items[--window->leases.count], false))
            guard_exhausted();
}

void window_fault(struct worker *worker, const void *address)
{
    const struct sharing *sharing = worker->world->sharing;
    const struct commons *commons = &sharing->commons;
    const int error = errno;
    const enum place place = atomic_load_explicit(&worker->place, memory_order_relaxed);
    const uint32_t index = index_of(sharing, worker->handle.id);
    call_begin(&worker->handle);
    WEFT_CHECK(&worker->handle,
               (size_t)((const char *)address - commons->windows) / commons->size == index &&
                   worker->role != ROLE_REPLAY && worker->role != ROLE_INIT,
               "it used a pointer that was shared with another LP; hand it on with weft_share");

    worker->page_faults++;
    const size_t page = commons_offset(commons, address) & ~(commons_page(commons) - 1);
    if (worker->role == ROLE_SPECULATE)
        take_lease(worker, page);
    else if (worker->role == ROLE_COMMIT && worker->world->survey)
        watch_page(worker, index, page);
    else
        throw_open(worker, index);
    worker_move(worker, place);
    errno = error;
}
