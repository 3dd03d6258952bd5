#include "engine/state/habit.h"

#include <weft/random.h>

#include "engine/state/rollback.h"

enum { LOGGING_TERM = 32, COPYING_TERM = 4096, LONGEST_TERM = 1 << 24 };

/* An entry of two words, with the call of its hook, takes about 3 ns. */
static const double LOGGED_BYTE_SECONDS = 2e-10;
static const double JOURNAL_SECONDS = 8e-9;
/* Checkpoints also take memory, so they have to save this share of an event's time. */
static const double LEAST_GAIN = 0.1;
/* A large LP's checkpoint is seldom in cache, and nor is the LP. */
static const double COLD_BYTE_SECONDS = 2e-10;

/* For one event. A large LP bears a share of a checkpoint, and the risk of loading it again and of
 * replaying half a journal. An event that replay cannot repeat bears a whole checkpoint. */
static double copying_seconds(const struct worker *worker, double size, double unrepeatable)
{
    if (size <= SMALL_LP)
        return size * worker->byte_seconds;
    const double copy = size * fmax(worker->byte_seconds, COLD_BYTE_SECONDS);
    const double journal = fmax(1, fmin(sqrt(size * worker->thrift), size / sizeof(struct event)));
    const double replay = journal / 2 * worker->event_seconds * worker->restore_rate;
    return JOURNAL_SECONDS + copy * (1 / journal + worker->restore_rate + unrepeatable) + replay;
}

/* Shaking changes the way often, so that histories mix. */
static struct habit shaken_habit(const struct lp *lp)
{
    struct weft_random random = weft_random_stream(lp->sent, lp->core.random.a);
    return (struct habit){.events_left = weft_index(&random, 6), .copies = weft_index(&random, 2)};
}

void habit_renew(struct worker *worker, struct lp *lp)
{
    const struct plan *plan = &worker->world->plan;
    const struct habit past = lp->habit;
    lp->habit = (struct habit){.events_left = LOGGING_TERM - 1, .has_begun = true};
    if (plan->state == STATE_UNDO) {
        lp->habit.events_left = LONGEST_TERM;
    } else if (plan->shake) {
        lp->habit = shaken_habit(lp);
    } else if (!past.copies && past.has_begun) {
        const double size = (double)(worker->world->state_bytes + heap_snapshot_size(lp->heap));
        const double copying =
            copying_seconds(worker, size, past.unrepeatable / (double)LOGGING_TERM);
        const double gain = past.logged * LOGGED_BYTE_SECONDS / LOGGING_TERM - copying;
        const bool is_worth_memory = size <= SMALL_LP || gain > LEAST_GAIN * worker->event_seconds;
        /* The first checkpoint of a term has to pay for itself. */
        if (gain > 0 && is_worth_memory)
            lp->habit = (struct habit){
                .events_left = (uint32_t)fmin(COPYING_TERM + size / 8, LONGEST_TERM),
                .copies = true,
            };
    }
}
