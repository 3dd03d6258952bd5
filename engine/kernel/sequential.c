#include "engine/kernel/sequential.h"

#include "engine/bridge/bridge.h"
#include "engine/bridge/turns.h"
#include "engine/forecast/survey.h"
#include "engine/kernel/blame.h"
#include "engine/kernel/fronts.h"
#include "engine/kernel/guard.h"
#include "engine/kernel/monitor.h"
#include "engine/results/writer.h"
#include "engine/state/checkpoint.h"

enum {
    FEW_QUEUES = 8,         /* are searched faster than a tournament is played */
    FIRST_LEAN_TURN = 1024, /* events */
    LONGEST_HELD_TURN = 1 << 20,
};

static const double STRETCH_SECONDS = 200e-6; /* that a stretch takes to be worth starting */

struct stretch {
    double bound;
    uint64_t most;
    struct event_list sends; /* held, while there is a tournament */
};

HOT_INLINE const struct event *pop_before(struct worker *leader, double bound,
                                          const struct fronts *fronts)
{
    const struct event *event = NULL;
    struct worker *owner = leader;
    if (fronts) {
        event = fronts_earliest(fronts).event;
        owner = fronts_earliest(fronts).owner;
    } else if (leader->world->worker_count == 1) {
        event = worker_settled_front(leader);
    } else {
        owner = world_earliest(leader->world, &event);
    }
    if (!event || event->time >= bound)
        return NULL;
    queue_pop(&owner->queue);
    worker_prefetch(owner, false);
    return event;
}

HOT_INLINE bool write_rows(struct worker *leader, struct survey *survey)
{
    const bool written = writer_take_rows(leader->world->writer, &leader->rows);
    if (survey)
        survey_note_writing(survey);
    return written;
}

HOT_INLINE void run_events(struct worker *leader, struct survey *survey, struct fronts *fronts)
{
    struct world *world = leader->world;
    const struct stretch stretch = *(const struct stretch *)world->job_data;

    for (uint64_t left = stretch.most; left; left--) {
        const struct event *event = pop_before(leader, stretch.bound, fronts);
        if (!event)
            return;
        struct lp *lp = world_lp(world, event->target);
        if (UNLIKELY(lp->checkpoints))
            checkpoints_drop(leader, lp);
        world->now = event->time;
        if (survey)
            survey_handle(survey, lp, event);
        else
            worker_handle(leader, lp, event);
        worker_count(leader, event);

        atomic_store_explicit(&world->shown_time, event->time, memory_order_relaxed);
        atomic_store_explicit(&leader->shown_events, worker_committed(leader),
                              memory_order_relaxed);
        if (fronts)
            fronts_advance(fronts);
        if (UNLIKELY(leader->rows.size) && !write_rows(leader, survey))
            return;
        if (UNLIKELY(atomic_load_explicit(&world->stop_requested, memory_order_relaxed) ||
                     world_interrupted(world)))
            return;
    }
}

static void run_surveyed(struct worker *leader, struct survey *survey)
{
    survey_begin_stretch(survey);
    run_events(leader, survey, NULL);
    survey_end_stretch(survey);
}

static void run_tournament(struct worker *leader, struct stretch *stretch)
{
    struct fronts fronts;
    fronts_open(&fronts, leader->world);
    leader->held_sends = &stretch->sends;
    run_events(leader, NULL, &fronts);
}

/* The usual case gets a copy of the loop that knows of neither. A stepped model's events are the
 * observer's, which a survey counts as serial but for the jobs of its crew. */
static void run_stretch(struct worker *leader)
{
    const struct world *world = leader->world;
    struct stretch *stretch = world->job_data;
    if (world->survey && !world->plan.layer.is_stepped)
        run_surveyed(leader, world->survey);
    else if (world->worker_count > FEW_QUEUES && stretch->most > 1)
        run_tournament(leader, stretch);
    else
        run_events(leader, NULL, NULL);
}

static void advance_here(struct world *world, double bound, uint64_t most)
{
    struct worker *leader = world->workers;
    struct stretch stretch = {.bound = bound, .most = most};
    world->job_data = &stretch;
    leader->role = ROLE_COMMIT;
    atomic_store_explicit(&world->stage, ROLE_COMMIT, memory_order_relaxed);
    const double began = clock_seconds();
    const enum trap trap = guard_run(leader, run_stretch);
    leader->held_sends = NULL;
    chunk_give_all(&leader->chunks, event_list_take(&stretch.sends));
    leader->busy_seconds += clock_seconds() - began;
    atomic_store_explicit(&world->stage, ROLE_INIT, memory_order_relaxed);
    world->job_data = NULL;
    if (trap != TRAP_NONE)
        world_blame(world, leader, trap);
}

static void run_one(struct world *world)
{
    advance_here(world, INFINITY, 1);
}

void sequential_advance(struct world *world, double bound, uint64_t most)
{
    if (world->bridge)
        turns_advance(world, bound, most, run_one);
    else
        advance_here(world, bound, most);
}

/* If the event had been evicted and now returns, it was merely long, so later ones get more time.
 */
static void run_held_event(struct world *world, double bound)
{
    const double before = clock_seconds();
    sequential_advance(world, bound, 1);
    const double ticks = fmin(4 * (clock_seconds() - before) * TICKS_A_SECOND, INT32_MAX);
    if (ticks > atomic_load_explicit(&world->patience, memory_order_relaxed))
        atomic_store_explicit(&world->patience, (uint32_t)ticks, memory_order_relaxed);
}

void sequential_run_held(struct world *world, double bound, struct sequential_turns *turns,
                         double began, double halted)
{
    const bool has_paid = halted - began > clock_seconds() - halted + STRETCH_SECONDS;
    double wanted = has_paid || world->plan.shake ? turns->held >> 2 : turns->held;
    if (!bridge_agree(world, &wanted))
        return;
    const uint32_t turn = (uint32_t)wanted;
    turns->held = turn < LONGEST_HELD_TURN ? 2 * turn + 16 : turn;
    run_held_event(world, bound);
    if (bridge_meet(world) && !world->standing.is_interrupted && !world->standing.is_stopped)
        sequential_advance(world, bound, turn);
}

void sequential_run_lean(struct world *world, double bound, struct sequential_turns *turns)
{
    const uint64_t turn = turns->lean ? turns->lean : FIRST_LEAN_TURN;
    turns->lean = turn < UINT32_MAX ? turn + turn / 4 : turn;
    sequential_advance(world, bound, turn);
}
