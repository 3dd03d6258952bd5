/* An event as it is stored, and the order of events.
 *
 * An event is a 32-byte header followed by its payload, and always travels by value. The header
 * alone serves as its key, and as the anti-message that cancels it. */
#ifndef SCHEDULER_EVENT_H
#define SCHEDULER_EVENT_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#include "mm/machine.h"

/* Kinds with one key sort in this order, so an anti-message is just ahead of its twin. */
enum event_kind {
    EVENT_NOTICE, /* undoes a visit, or the event that made it */
    EVENT_ANTI,
    EVENT_PLAIN,
    EVENT_DATA, /* rows or journal entries, which are never queued */
};

enum { KIND_BITS = 2, SERIAL_BITS = 42, DEPTH_SHIFT = KIND_BITS + SERIAL_BITS, LOT_BITS = 28 };

/* Types above the model's belong to a layer on top of the kernel. Those from TYPE_CONTROL on do its
 * bookkeeping, and are not counted as the model's events. */
enum { TYPE_LAYER = 0x8000, TYPE_CONTROL = 0xc000 };

struct event {
    double time;
    /* Depth, serial and kind, from the top. The serial counts the sender's sends and is never
     * rolled back. The sends that commit still rise in the order made, which is all that the order
     * needs, and an event sent again after a rollback cannot be taken for the one cancelled. */
    uint64_t stamp;
    uint32_t sender, target;
    uint32_t size; /* of the payload */
    uint16_t type;
    int16_t priority;
};

/* Keys before and after every event. */
#define EVENT_DAWN ((struct event){.time = -INFINITY})
#define EVENT_NEVER ((struct event){.time = INFINITY})

static inline uint64_t event_stamp(uint64_t depth, uint64_t serial, enum event_kind kind)
{
    return depth << DEPTH_SHIFT | (serial & ((UINT64_C(1) << SERIAL_BITS) - 1)) << KIND_BITS | kind;
}

static inline uint64_t event_depth(const struct event *event)
{
    return event->stamp >> DEPTH_SHIFT;
}

static inline uint64_t event_serial(const struct event *event)
{
    return event->stamp >> KIND_BITS & ((UINT64_C(1) << SERIAL_BITS) - 1);
}

static inline enum event_kind event_kind(const struct event *event)
{
    return (enum event_kind)(event->stamp & ((1U << KIND_BITS) - 1));
}

/* The header of `event` as one of another kind, with `size` bytes to follow. */
static inline struct event event_as(struct event event, enum event_kind kind, uint32_t size)
{
    event.stamp = event.stamp >> KIND_BITS << KIND_BITS | kind;
    event.size = size;
    return event;
}

static inline bool event_is_control(const struct event *event)
{
    return event->type >= TYPE_CONTROL;
}

static inline size_t event_bytes(const struct event *event)
{
    return sizeof *event + round_up(event->size, 8);
}

static inline const struct event *event_after(const struct event *event)
{
    return (const struct event *)((const char *)event + event_bytes(event));
}

HOT_INLINE void event_copy(void *to, const struct event *event)
{
    const size_t padded = round_up(event->size, 8);
    memcpy(to, event, sizeof *event);
    if (padded)
        copy_words((struct event *)to + 1, event + 1, padded);
}

/* Whether two keys name the same send, of whatever kind. */
static inline bool event_same(const struct event *a, const struct event *b)
{
    return a->time == b->time && a->sender == b->sender && (a->stamp ^ b->stamp) >> KIND_BITS == 0;
}

/* Depth, priority and the lot drawn for (seed, time, sender), as one number to sort by. */
uint64_t event_rank(const struct event *event, uint64_t seed);

bool event_wins_tie(const struct event *a, const struct event *b, uint64_t seed);

HOT_INLINE bool event_before(const struct event *a, const struct event *b, uint64_t seed)
{
    if (LIKELY(a->time != b->time))
        return a->time < b->time;
    return event_wins_tie(a, b, seed);
}

#endif
