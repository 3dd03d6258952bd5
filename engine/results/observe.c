/* WEFT_OBSERVE and weft_wanted. A wrong call fails whether or not its measure is wanted. */
#include "engine/kernel/calls.h"
#include "engine/results/account.h"
#include "engine/results/tally.h"
#include "mm/undo.h"

HOT_INLINE const struct gauge *gauge_at(struct worker *worker, uint32_t measure)
{
    const struct panel *panel = worker->world->plan.panel;
    WEFT_CHECK(&worker->handle, measure < panel->count,
               "used measure %u, but the model declares %u; give its position in the list, from 0",
               measure, panel->count);
    return &panel->gauges[measure];
}

bool weft_wanted(struct weft_lp *lp, uint32_t measure)
{
    return gauge_at((struct worker *)lp, measure)->is_wanted;
}

HOT_INLINE void check_may_observe(struct worker *worker, const struct gauge *gauge)
{
    const struct weft_measure *measure = gauge->measure;
    WEFT_CHECK(&worker->handle, !is_map(measure),
               "observed the map %s, which has one value for each LP; return that from its "
               "`value` function",
               measure->name);
    WEFT_CHECK(&worker->handle, !is_picture(measure),
               "observed the picture %s, which has no values; call weft_paint in its `value` "
               "function",
               measure->name);
    if (measure->value)
        WEFT_CHECK(&worker->handle, worker->role == ROLE_MEASURE && worker->tally->gauge == gauge,
                   "observed the measure %s outside its `value` function; for events to feed it, "
                   "leave `value` NULL",
                   measure->name);
    else
        WEFT_CHECK(&worker->handle, worker->role <= ROLE_REPLAY,
                   "observing the measure %s belongs in %s", measure->name,
                   call_where_to_act(worker));
}

/* The stream is changed in place, since the model may hold a pointer to it. */
static void set_stream(struct weft_random *random, struct weft_random stream)
{
    undo_note(random, sizeof *random);
    *random = stream;
}

bool weft_observe_begin_(struct weft_lp *lp, uint32_t measure,
                         struct weft_observation_ *observation)
{
    struct worker *worker = (struct worker *)lp;
    const struct gauge *gauge = gauge_at(worker, measure);
    check_may_observe(worker, gauge);
    if (!gauge->is_wanted)
        return false;
    observation->lp = lp;
    observation->measure = measure;
    if (gauge->measure->value)
        return true;

    const uint64_t streams = account_of(worker->world, worker->lp, gauge)->streams;
    observation->kept = *lp->random;
    observation->lent = weft_random_stream(gauge->salt + streams, lp->id);
    set_stream(lp->random, observation->lent);
    return true;
}

void weft_observe_end_(const struct weft_observation_ *observation, double value)
{
    struct weft_lp *lp = observation->lp;
    struct worker *worker = (struct worker *)lp;
    const struct gauge *gauge = gauge_at(worker, observation->measure);
    const struct weft_combine *combine = &gauge->measure->combine;
    if (gauge->measure->value) {
        total_add(worker->tally->total, combine, value);
        return;
    }
    struct account *account = account_of(worker->world, worker->lp, gauge);
    if (lp->random->a != observation->lent.a || lp->random->b != observation->lent.b)
        UNDO_SET(account->streams, account->streams + 1);
    set_stream(lp->random, observation->kept);
    account_add(account, combine, value, lp->now);
}
