/* The functions of weft/lp.h. */
#include "engine/kernel/calls.h"

#include <stdarg.h>
#include <stdio.h>

#include "engine/kernel/fail.h"
#include "engine/sharing/sharing.h"

WEFT_NORETURN static void fail_with(struct worker *worker, const char *format, va_list arguments)
{
    (void)vsnprintf(worker->message, sizeof worker->message, format, arguments);
    guard_leave(worker, TRAP_FAILED);
}

void weft_fail(struct weft_lp *lp, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fail_with(call_begin(lp), format, arguments);
}

static _Thread_local char *collected;
static _Thread_local size_t collected_size;

void fail_collect(char *message, size_t size)
{
    collected = message;
    collected_size = size;
}

void fail_current(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    struct worker *worker = guard_current();
    if (worker)
        fail_with(call_begin(&worker->handle), format, arguments);
    if (collected && !*collected)
        (void)vsnprintf(collected, collected_size, format, arguments);
    va_end(arguments);
}

static void check_may_act(struct worker *worker, const char *function)
{
    if (UNLIKELY(worker->role > ROLE_REPLAY))
        weft_fail(&worker->handle, "%s belongs in init and in events; this callback only reads",
                  function);
}

/* Fails the event if the send is wrong. Otherwise the send has no effect. */
__attribute__((cold)) static void refuse_send(struct worker *worker, uint32_t to, double time,
                                              int32_t priority, uint32_t type, size_t size)
{
    struct weft_lp *lp = &worker->handle;
    check_may_act(worker, "sending");
    WEFT_CHECK(lp, to < lp->lps, "sent an event to LP %u, but the LPs are 0 to %u", to,
               lp->lps - 1);
    WEFT_CHECK(lp, !isnan(time), "sent an event to LP %u for time NaN", to);
    if (time < lp->now) {
        char text[NUMBER_SIZE];
        format_real(text, time);
        weft_fail(lp, "sent an event to LP %u for time %s, which is in the past", to, text);
    }
    WEFT_CHECK(lp, type <= WEFT_MAX_TYPE, "sent an event of type %u, but types go up to %d", type,
               WEFT_MAX_TYPE);
    WEFT_CHECK(lp, priority >= -WEFT_MAX_PRIORITY && priority <= WEFT_MAX_PRIORITY,
               "sent an event of priority %d, but priorities go from -%d to %d", priority,
               WEFT_MAX_PRIORITY, WEFT_MAX_PRIORITY);
    WEFT_CHECK(lp, size <= WEFT_MAX_PAYLOAD, "sent a payload of %zu bytes, but the most is %d",
               size, WEFT_MAX_PAYLOAD);
}

static uint64_t depth_of_child(struct worker *worker)
{
    if (!worker->event)
        return 0;
    const uint64_t depth = event_depth(worker->event) + 1;
    WEFT_CHECK(&worker->handle, depth <= WEFT_MAX_CHAIN,
               "a chain of %d zero-delay events has not ended; give one of them a delay",
               WEFT_MAX_CHAIN);
    return depth;
}

HOT_INLINE void send(struct worker *worker, uint32_t to, double time, int32_t priority,
                     uint32_t type, const void *data, size_t size)
{
    const struct weft_lp *lp = &worker->handle;
    if (UNLIKELY(worker->role >= ROLE_REPLAY || to >= lp->lps || !(time >= lp->now) ||
                 time == INFINITY || type > WEFT_MAX_TYPE || size > WEFT_MAX_PAYLOAD ||
                 priority < -WEFT_MAX_PRIORITY || priority > WEFT_MAX_PRIORITY)) {
        refuse_send(worker, to, time, priority, type, size);
        return;
    }
    if (UNLIKELY(budget_room(&worker->world->budget) < (int64_t)size))
        guard_leave(worker, TRAP_LIMIT);

    const uint64_t depth = UNLIKELY(time == lp->now) ? depth_of_child(worker) : 0;
    const struct event header = {
        .time = time + 0.0, /* -0 would sort before 0 */
        .stamp = event_stamp(depth, worker->lp->sent++, EVENT_PLAIN),
        .sender = lp->id,
        .target = to,
        .size = (uint32_t)size,
        .type = (uint16_t)type,
        .priority = (int16_t)priority,
    };
    /* The note comes first: should reading `data` crash, undoing the event cancels the send. */
    if (worker->role == ROLE_SPECULATE)
        history_note(&worker->history, event_as(header, EVENT_ANTI, 0));
    struct event *event = worker_route(worker, header);
    if (size % 8 == 0)
        copy_words(event + 1, data, size);
    else
        memcpy(event + 1, data, size);
}

void weft_send(struct weft_lp *lp, uint32_t to, double delay, uint32_t type, const void *data,
               size_t size)
{
    struct worker *worker = call_begin(lp);
    send(worker, to, lp->now + delay, 0, type, data, size);
    call_end(worker);
}

void weft_send_at(struct weft_lp *lp, uint32_t to, double time, int32_t priority, uint32_t type,
                  const void *data, size_t size)
{
    struct worker *worker = call_begin(lp);
    send(worker, to, time, priority, type, data, size);
    call_end(worker);
}

/* The pointer may have come back from a guest, as an address in this LP's window. */
static void *own_block(struct worker *worker, void *block, const char *function)
{
    const struct sharing *sharing = worker->world->sharing;
    if (sharing && commons_in_window(&sharing->commons, block))
        block = sharing->commons.base + commons_offset(&sharing->commons, block);
    WEFT_CHECK(&worker->handle, heap_owns(worker->lp->heap, block),
               "%s got a block that is already free, or is not from this LP's weft_malloc",
               function);
    return block;
}

/* A speculative event leaves that for later, since undoing it may need the segments. */
static void give_back_segments(struct worker *worker)
{
    if (worker->role == ROLE_SPECULATE || worker->role == ROLE_REPLAY)
        worker->has_freed = true;
    else
        heap_trim(worker->lp->heap, &worker->arena);
}

void *weft_realloc(struct weft_lp *lp, void *block, size_t size)
{
    struct worker *worker = call_begin(lp);
    check_may_act(worker, "allocating");
    void *result = NULL;
    if (block) {
        block = own_block(worker, block, "weft_realloc");
        result = heap_resize(worker->lp->heap, &worker->arena, block, size);
        give_back_segments(worker);
    } else {
        struct sharing *sharing = worker->world->sharing;
        if (!worker->lp->heap)
            worker->lp->heap = heap_new(&worker->arena, sharing ? &sharing->commons : NULL, lp->id);
        result = heap_alloc(worker->lp->heap, &worker->arena, size);
    }
    if (!result)
        guard_leave(worker, TRAP_LIMIT);
    call_end(worker);
    return result;
}

void *weft_malloc(struct weft_lp *lp, size_t size)
{
    return weft_realloc(lp, NULL, size);
}

void weft_free(struct weft_lp *lp, void *block)
{
    struct worker *worker = call_begin(lp);
    check_may_act(worker, "weft_free");
    if (block) {
        heap_free(worker->lp->heap, own_block(worker, block, "weft_free"));
        give_back_segments(worker);
    }
    call_end(worker);
}

void weft_stop(struct weft_lp *lp)
{
    struct worker *worker = (struct worker *)lp;
    if (worker->role == ROLE_SPECULATE)
        guard_leave(worker, TRAP_DEFER);
    WEFT_CHECK(lp, worker->role != ROLE_MEASURE,
               "a measure may not stop the run, since it may be switched off; use a census");
    atomic_store_explicit(&worker->world->stop_requested, true, memory_order_relaxed);
}
