/* The course of a run. The leader has a kernel advance to the next sample time, where nothing is
 * speculative and nothing is in the mail, takes the sample, and goes on. */
#include "engine/kernel/simulate.h"

#include <locale.h>

#include "engine/kernel/guard.h"
#include "engine/kernel/home.h"
#include "engine/kernel/monitor.h"
#include "engine/kernel/sequential.h"
#include "engine/kernel/start.h"
#include "engine/results/samples.h"
#include "engine/results/writer.h"
#include "engine/state/stores.h"
#include "engine/timewarp/timewarp.h"

struct course {
    struct world *world;
    bool optimistic;
    locale_t locale; /* numbers in tables and messages do not follow the host's */
};

/* The reason that the run ended, or NULL on a failure. */
static const char *advance_to_end(struct world *world, struct samples *samples,
                                  struct timewarp *timewarp)
{
    const double until = world->plan.until;
    for (bool first = true; world->outcome->status == WEFT_OK; first = false) {
        const struct event *next = NULL;
        world_earliest(world, &next);
        const double due = samples_due(samples);
        if (!first && atomic_load_explicit(&world->stop_requested, memory_order_relaxed))
            return "stopped";
        if (!first && world_interrupted(world))
            return "interrupted";
        if (!first && !next)
            return "drained";

        const double bound = due < until ? due : until;
        if (first || next->time >= bound) {
            world->now = bound;
            atomic_store_explicit(&world->shown_time, bound, memory_order_relaxed);
            if (samples_take(samples, bound) && bound == until)
                return "until";
        } else if (timewarp) {
            timewarp_advance(timewarp, bound);
        } else {
            sequential_advance(world, bound, UINT64_MAX);
        }
    }
    return NULL;
}

static void finish_lps(struct worker *leader)
{
    const struct world *world = leader->world;
    for (uint32_t id = 0; id < world->plan.lps; id++) {
        samples_look(leader, ROLE_FINISH, id, 0);
        world->plan.model->finish(&leader->handle);
        worker_move(leader, IN_ENGINE);
        if (!writer_take_rows(world->writer, &leader->rows))
            return;
    }
}

static void run_course(struct worker *leader)
{
    struct world *world = leader->world;
    const struct course *course = world->job_data;
    if (!start_lps(world))
        return;
    struct samples *samples = samples_new(world);
    struct timewarp *timewarp = course->optimistic ? timewarp_new(world) : NULL;
    atomic_store_explicit(&world->began, clock_seconds(), memory_order_relaxed);

    const char *reason = advance_to_end(world, samples, timewarp);
    if (timewarp)
        world->now = fmax(world->now, timewarp_latest(timewarp));
    if (!reason || !samples_take_last(samples))
        return;
    if (strcmp(reason, "drained") == 0 && !samples_close_censuses(samples))
        return;
    if (world->plan.model->finish)
        finish_lps(leader);
    world->outcome->summary.stop_reason = reason;
    if (strcmp(reason, "interrupted") == 0)
        outcome_fail(world->outcome, WEFT_INTERRUPTED, "interrupted");
}

static void attach(void *context, uint32_t thread)
{
    const struct course *course = context;
    uselocale(course->locale);
    placement_pin(course->world->placement, thread);
    guard_attach(&course->world->workers[thread]);
    stores_attach(&course->world->workers[thread]);
}

static void detach(void *context, uint32_t thread)
{
    const struct course *course = context;
    guard_detach(&course->world->workers[thread]);
    uselocale(LC_GLOBAL_LOCALE);
}

static void lead(void *context, uint32_t thread)
{
    struct course *course = context;
    struct world *world = course->world;
    struct worker *leader = &world->workers[thread];
    pool_each(world->pool, attach, course);
    world->job_data = course;
    const enum trap trap = guard_run(leader, run_course);
    if (trap != TRAP_NONE)
        world_blame(world, leader, trap);
    pool_each(world->pool, detach, course);
}

static void run_threads(struct course *course)
{
    struct world *world = course->world;
    course->locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    guard_open(world);
    const int error = pool_start(&world->pool, world->worker_count, world->crowded, lead, course);
    if (error) {
        outcome_fail(world->outcome, WEFT_NO_RESOURCES,
                     "cannot start %u threads: %s; lower --threads", world->worker_count,
                     strerrordesc_np(error));
    } else {
        monitor(world);
        pool_free(world->pool);
    }
    guard_close();
    if (course->locale)
        freelocale(course->locale);
}

static void summarise(const struct world *world, double entered)
{
    struct weft_summary *summary = &world->outcome->summary;
    const double ended = clock_seconds();
    const double began = world->began > 0 ? world->began : ended;
    summary->setup_seconds = began - entered;
    summary->run_seconds = ended - began;
    summary->end_time = world->now;
    for (uint32_t i = 0; i < world->worker_count; i++) {
        const struct worker *worker = &world->workers[i];
        summary->processed_events += worker->processed;
        summary->committed_events += worker_committed(worker);
        summary->rollbacks += worker->rollbacks;
        summary->cross_state_visits += worker->visits;
        summary->page_faults += worker->page_faults;
    }
}

enum sync_mode plan_kernel(const struct plan *plan)
{
    if (plan->sync != SYNC_AUTO)
        return plan->sync;
    return (plan->threads > 1 && plan->lps > 1) || plan->shake ? SYNC_OPTIMISTIC : SYNC_SEQUENTIAL;
}

const char *kernel_name(enum sync_mode kernel)
{
    static const char *const NAMES[] = {"auto", "sequential", "optimistic", "conservative",
                                        "shared-queue"};
    return NAMES[kernel];
}

const char *plan_refusal(const struct plan *plan)
{
    if (plan->sync != SYNC_CONSERVATIVE && plan->sync != SYNC_SHARED_QUEUE)
        return NULL;
    if (plan->model->shares)
        return "its LPs share memory; use --sync optimistic or sequential";
    if (plan->sync == SYNC_CONSERVATIVE && plan->lookahead == 0)
        return "it declares no lookahead; set `lookahead` in its setup to the least delay of an "
               "event for another LP, or use --sync optimistic";
    if (plan->balance == BALANCE_GRANULATE || plan->balance == BALANCE_KMEDOIDS)
        return "only --sync optimistic moves LPs between workers; leave out --balance";
    return NULL;
}

void simulate(const struct plan *plan, struct outcome *outcome)
{
    const double entered = clock_seconds();
    const uint32_t threads = plan->threads < plan->lps ? plan->threads : plan->lps;
    struct course course = {.optimistic = plan_kernel(plan) == SYNC_OPTIMISTIC};
    struct weft_summary *summary = &outcome->summary;
    *outcome = (struct outcome){0};
    summary->kernel = course.optimistic ? "optimistic" : "sequential";
    summary->workers = course.optimistic ? threads : 1;
    summary->end_time = plan->start;

    struct writer *writer = writer_open(plan, outcome);
    if (writer)
        course.world = world_new(plan, course.optimistic ? SYNC_OPTIMISTIC : SYNC_SEQUENTIAL,
                                 summary->workers, outcome);
    if (course.world) {
        course.world->writer = writer;
        run_threads(&course);
        summarise(course.world, entered);
        home_report(course.world);
        world_free(course.world);
    }
    writer_close(writer, summary->digest);
    if (outcome->status != WEFT_OK)
        summary->stop_reason = outcome->status == WEFT_INTERRUPTED ? "interrupted" : "failed";
}
