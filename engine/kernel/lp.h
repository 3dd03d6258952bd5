/* An LP as the kernels keep it. Its state follows it in memory. */
#ifndef ENGINE_KERNEL_LP_H
#define ENGINE_KERNEL_LP_H

#include <weft/random.h>

#include "mm/heap.h"
#include "scheduler/event.h"

struct record;
struct checkpoint;

/* What every speculative event saves, and its undoing puts back. */
struct lp_core {
    struct event last;      /* the latest speculative event, which may since have committed */
    struct record *history; /* its record; dangling once that event has committed */
    struct weft_random random;
};

/* How the LP is being saved, in a run that can log stores; see engine/state/habit.h. */
struct habit {
    uint32_t events_left;  /* in this term */
    uint32_t logged;       /* bytes in this term; those of large entries count an eighth */
    uint16_t unrepeatable; /* events, in this term */
    bool has_begun, copies;
};

struct lp {
    _Alignas(16) struct heap *heap;
    struct habit habit;
    struct checkpoint *checkpoints; /* newest first; NULL while the state is saved whole */
    char *journal;                  /* where the newest checkpoint's journal goes on */
    uint32_t journal_room;          /* until the checkpoints next need attention */
    _Atomic uint32_t lock;          /* for visits (engine/sharing/lock.h) and the shared queue */
    struct lp_core core;
    uint64_t sent; /* the next serial */
};

static inline void *lp_state(struct lp *lp)
{
    return lp + 1;
}

#endif
