/* Logical processes and their events.
 *
 * A model is a set of logical processes (LPs), numbered from 0. Each owns some state and changes
 * it when it handles an event. LPs affect each other by sending events.
 *
 * Write a handler as if events ran one at a time in order, because that is the result you get.
 * Weft may run one early and undo it, so a handler keeps to three rules:
 *
 *  - It changes only `lp->state` and memory from weft_malloc: no globals, and no plain malloc.
 *  - It takes chance from a weft_random stream, and depends on no clock and no address.
 *  - It writes results with WEFT_ROW, and not to files or the terminal.
 *
 * Events run in order of time. Among events at one time, those sent at an earlier time come
 * first, then their zero-delay children, then the children of those. Within such a generation a
 * higher priority goes first. What ties remain are settled by lot, from the seed, except that one
 * sender's events stay in the order sent. */
#ifndef WEFT_LP_H
#define WEFT_LP_H

#include <stddef.h>
#include <stdint.h>

#include <weft/api.h>
#include <weft/random.h>

/* The LP that a callback runs for. Read the fields, and do not keep the pointer. */
struct weft_lp {
    double now;
    void *state;        /* `state_size` bytes, zero at first, aligned as by malloc */
    const void *params; /* the model's parameter struct */
    struct weft_random *random;
    uint32_t id;
    uint32_t lps; /* how many there are */
};

struct weft_event {
    const void *data; /* the payload, aligned to 8 bytes; valid until the handler returns */
    size_t size;
    uint32_t sender;
    uint32_t type;
};

enum {
    WEFT_MAX_TYPE = 32767,
    WEFT_MAX_PRIORITY = 32767,  /* and the lowest is its negative */
    WEFT_MAX_PAYLOAD = 1 << 30, /* bytes */
    WEFT_MAX_CHAIN = 1000000    /* generations of zero-delay events at one time */
};

/* Sends LP `to` an event of priority 0, with a copy of `size` bytes at `data`. The delay may be
 * zero, but for another LP an event must keep the `lookahead` that `setup` has declared, or the run
 * fails. An infinite delay means never, and sends nothing. */
WEFT_API void weft_send(struct weft_lp *lp, uint32_t to, double delay, uint32_t type,
                        const void *data, size_t size);

/* The same for an exact time, with a priority. */
WEFT_API void weft_send_at(struct weft_lp *lp, uint32_t to, double time, int32_t priority,
                           uint32_t type, const void *data, size_t size);

/* The LP's heap. New bytes are zero. These never return NULL: when memory runs out, the run ends.
 * Only the owner may use a block, and it need not free it before the end. */
WEFT_API void *weft_malloc(struct weft_lp *lp, size_t size);
WEFT_API void *weft_realloc(struct weft_lp *lp, void *block, size_t size);
WEFT_API void weft_free(struct weft_lp *lp, void *block);

/* Ends the run when this event is done. No later event has any effect. */
WEFT_API void weft_stop(struct weft_lp *lp);

/* Fails the run, with a message that Weft prefixes with the LP, the time and the event. */
WEFT_API WEFT_NORETURN WEFT_PRINTF(2) void weft_fail(struct weft_lp *lp, const char *format, ...);

/* WEFT_CHECK(lp, stock >= 0, "the stock is %d", stock) */
#define WEFT_CHECK(lp, condition, ...) ((condition) ? (void)0 : weft_fail(lp, __VA_ARGS__))

#endif
