/* The functions of weft/lp.h. */
#include "engine/kernel/calls.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "engine/forecast/survey.h"
#include "engine/kernel/fail.h"
#include "engine/results/decimal.h"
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
static _Thread_local jmp_buf *collector;

void fail_collect(char *message, size_t size, jmp_buf *escape)
{
    collected = message;
    collected_size = size;
    collector = escape;
}

static void fail_or_collect(const char *format, va_list arguments)
{
    struct worker *worker = guard_current();
    if (worker)
        fail_with(call_begin(&worker->handle), format, arguments);
    if (collected && !*collected)
        (void)vsnprintf(collected, collected_size, format, arguments);
}

void fail_current(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fail_or_collect(format, arguments);
    va_end(arguments);
}

void fail_for_good(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fail_or_collect(format, arguments);
    va_end(arguments);
    if (!collector)
        abort();
    longjmp(*collector, 1);
}

static void check_may_act(struct worker *worker, const char *function)
{
    if (UNLIKELY(worker->role > ROLE_REPLAY))
        weft_fail(&worker->handle, "%s belongs in %s", function, call_where_to_act(worker));
}

/* A layer may use the types and the priority that a model may not. */
struct send_range {
    uint32_t last_type;
    int32_t lowest_priority;
};

static const struct send_range MODEL_RANGE = {WEFT_MAX_TYPE, -WEFT_MAX_PRIORITY};
static const struct send_range LAYER_RANGE = {UINT16_MAX, INT16_MIN};

/* Fails the event if the send is wrong. Otherwise the send has no effect. */
__attribute__((cold)) static void refuse_send(struct worker *worker, uint32_t to, double time,
                                              int32_t priority, uint32_t type, size_t size,
                                              struct send_range range)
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
    WEFT_CHECK(lp, type <= range.last_type, "sent an event of type %u, but types go up to %u", type,
               range.last_type);
    WEFT_CHECK(lp, priority >= range.lowest_priority && priority <= WEFT_MAX_PRIORITY,
               "sent an event of priority %d, but priorities go from %d to %d", priority,
               range.lowest_priority, WEFT_MAX_PRIORITY);
    WEFT_CHECK(lp, size <= WEFT_MAX_PAYLOAD, "sent a payload of %zu bytes, but the most is %d",
               size, WEFT_MAX_PAYLOAD);
}

__attribute__((cold)) WEFT_NORETURN static void break_promise(struct worker *worker, uint32_t to,
                                                              double time)
{
    char delay[NUMBER_SIZE];
    char lookahead[NUMBER_SIZE];
    format_real(delay, time - worker->handle.now);
    format_real(lookahead, worker->world->plan.lookahead);
    weft_fail(&worker->handle,
              "sent an event to LP %u with a delay of %s, but the model declares a lookahead of "
              "%s; lengthen the delay, or declare less",
              to, delay, lookahead);
}

/* For an event that is due no later than the lookahead from now. */
static uint64_t depth_of_near_child(struct worker *worker, uint32_t to, double time)
{
    const struct weft_lp *lp = &worker->handle;
    if (!worker->event)
        return 0;
    if (to != lp->id && time < lp->now + worker->world->plan.lookahead)
        break_promise(worker, to, time);
    if (time > lp->now)
        return 0;
    const uint64_t depth = event_depth(worker->event) + 1;
    WEFT_CHECK(&worker->handle, depth <= WEFT_MAX_CHAIN,
               "a chain of %d zero-delay events has not ended; give one of them a delay",
               WEFT_MAX_CHAIN);
    return depth;
}

/* Returns the event, whose payload is still to be written, or NULL. */
HOT_INLINE struct event *begin_send(struct worker *worker, uint32_t to, double time,
                                    int32_t priority, uint32_t type, size_t size,
                                    struct send_range range)
{
    const struct weft_lp *lp = &worker->handle;
    if (UNLIKELY(worker->role >= ROLE_REPLAY || to >= lp->lps || !(time >= lp->now) ||
                 time == INFINITY || type > range.last_type || size > WEFT_MAX_PAYLOAD ||
                 priority < range.lowest_priority || priority > WEFT_MAX_PRIORITY)) {
        refuse_send(worker, to, time, priority, type, size, range);
        return NULL;
    }
    if (UNLIKELY(!budget_allows(&worker->world->budget, size)))
        guard_leave(worker, TRAP_LIMIT);

    const bool is_near = time <= lp->now + worker->world->plan.lookahead;
    const uint64_t depth = UNLIKELY(is_near) ? depth_of_near_child(worker, to, time) : 0;
    const struct event header = {
        .time = time + 0.0, /* -0 would sort before 0 */
        .stamp = event_stamp(depth, worker->lp->sent++, EVENT_PLAIN),
        .sender = lp->id,
        .target = to,
        .size = (uint32_t)size,
        .type = (uint16_t)type,
        .priority = (int16_t)priority,
    };
    /* The note comes first: should reading the payload crash, undoing the event cancels it. */
    if (worker->role == ROLE_SPECULATE)
        history_note(&worker->history, event_as(header, EVENT_ANTI, 0));
    return worker_route(worker, header);
}

HOT_INLINE void send(struct worker *worker, uint32_t to, double time, int32_t priority,
                     uint32_t type, const void *data, size_t size)
{
    struct event *event = begin_send(worker, to, time, priority, type, size, MODEL_RANGE);
    if (UNLIKELY(!event))
        return;
    if (size % 8 == 0)
        copy_words(event + 1, data, size);
    else
        memcpy(event + 1, data, size);
}

void *call_send(struct worker *worker, uint32_t to, double time, int32_t priority, uint32_t type,
                size_t size)
{
    struct event *event = begin_send(worker, to, time, priority, type, size, LAYER_RANGE);
    return event ? event + 1 : NULL;
}

void call_be_alone(struct worker *worker, const char *what)
{
    struct weft_lp *lp = &worker->handle;
    WEFT_CHECK(lp, worker->event, "%s belongs in an event", what);
    WEFT_CHECK(lp, worker->world->plan.sync != SYNC_CONSERVATIVE,
               "%s acts on every LP at once, which --sync conservative cannot do; choose another "
               "--sync",
               what);
    if (worker->role == ROLE_SAFE)
        worker->world->be_alone(worker);
    else if (worker->role != ROLE_COMMIT)
        guard_leave(worker, TRAP_DEFER);
    worker->world->has_been_alone = true;
    if (worker->world->survey)
        survey_note_alone(worker->world->survey);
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
    if (worker->role == ROLE_SAFE)
        worker->has_stopped = true;
    else
        atomic_store_explicit(&worker->world->stop_requested, true, memory_order_relaxed);
}
