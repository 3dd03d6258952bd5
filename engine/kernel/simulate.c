/* The course of a run. The leader has a kernel advance to the next sample time, where nothing is
 * speculative and nothing is in the mail, takes the sample, and goes on. */
#include "engine/kernel/simulate.h"

#include <locale.h>

#include "engine/bridge/bridge.h"
#include "engine/bridge/deal.h"
#include "engine/bridge/turns.h"
#include "engine/forecast/survey.h"
#include "engine/kernel/awake.h"
#include "engine/kernel/blame.h"
#include "engine/kernel/guard.h"
#include "engine/kernel/home.h"
#include "engine/kernel/kernels.h"
#include "engine/kernel/monitor.h"
#include "engine/kernel/sequential.h"
#include "engine/kernel/start.h"
#include "engine/results/samples.h"
#include "engine/results/writer.h"
#include "engine/run/memory.h"
#include "engine/state/stores.h"

struct course {
    struct world *world;
    const struct kernel *kernel;
    double sequential_from; /* in model time; infinite, unless the run has started again */
    locale_t locale;        /* numbers in tables and messages do not follow the host's */
    atomic_bool is_short;   /* a thread could not be set up; the end of the job orders it */
};

/* The reason that the run ended, or NULL if it fails or starts again. */
static const char *advance_to_end(const struct course *course, struct samples *samples,
                                  void *kernel)
{
    struct world *world = course->world;
    const double until = world->plan.until;
    const struct standing *standing = &world->standing;
    const struct event *next = &standing->next;
    for (bool first = true;
         world->outcome->status == WEFT_OK && !world->again.is_due && bridge_confer(world);
         first = false) {
        const double due = samples_due(samples);
        if (!first && standing->is_stopped)
            return "stopped";
        if (!first && standing->is_interrupted)
            return "interrupted";
        if (!first && next->time == INFINITY)
            return "drained";

        const double bound = due < until ? due : until;
        if (first || next->time >= bound) {
            world->now = bound;
            atomic_store_explicit(&world->shown_time, bound, memory_order_relaxed);
            if (samples_take(samples, bound) && bound == until)
                return "until";
        } else if (next->time < course->sequential_from) {
            course->kernel->advance(kernel, fmin(bound, course->sequential_from));
        } else {
            sequential_advance(world, bound, UINT64_MAX);
        }
    }
    return NULL;
}

static bool finish_lp(struct worker *leader, uint32_t id)
{
    samples_look(leader, ROLE_FINISH, id, 0);
    leader->world->plan.model->finish(&leader->handle);
    samples_look_away(leader);
    return writer_take_rows(leader->world->writer, &leader->rows);
}

static void finish_lps(struct worker *leader)
{
    struct world *world = leader->world;
    if (world->bridge)
        turns_each_lp(world, finish_lp);
    else
        for (uint32_t id = 0; id < world->plan.lps && finish_lp(leader, id);)
            id++;
}

static void run_course(struct worker *leader)
{
    struct world *world = leader->world;
    const struct course *course = world->job_data;
    if (!start_lps(world))
        return;
    struct samples *samples = samples_new(world);
    void *kernel = course->kernel->open(world);
    if (world->plan.is_surveyed)
        world->survey = survey_new(world);
    atomic_store_explicit(&world->began, clock_seconds(), memory_order_relaxed);

    const char *reason = advance_to_end(course, samples, kernel);
    if (course->kernel->latest)
        world->now = fmax(world->now, course->kernel->latest(kernel));
    if (!reason || !bridge_meet(world) || !samples_take_last(samples))
        return;
    if (strcmp(reason, "drained") == 0 && !samples_close_censuses(samples))
        return;
    if (world->plan.model->finish)
        finish_lps(leader);
    if (world->survey && world->outcome->status == WEFT_OK)
        survey_conclude(world->survey);
    world->outcome->summary.stop_reason = reason;
    if (strcmp(reason, "interrupted") == 0)
        outcome_fail(world->outcome, WEFT_INTERRUPTED, "interrupted");
}

static void welcome(void *context, uint32_t thread)
{
    (void)thread;
    if (!allocator_welcome())
        ((struct course *)context)->is_short = true;
}

static void attach(void *context, uint32_t thread)
{
    struct course *course = context;
    uselocale(course->locale);
    placement_pin(course->world->placement, thread);
    if (!guard_attach(&course->world->workers[thread]))
        course->is_short = true;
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
    pool_each(world->pool, world->thread_count, welcome, course);
    if (!course->is_short)
        pool_each(world->pool, world->thread_count, attach, course);
    world->job_data = course;
    const enum trap trap = course->is_short ? TRAP_EXHAUSTED : guard_run(leader, run_course);
    if (trap != TRAP_NONE)
        world_blame(world, leader, trap);
    pool_each(world->pool, world->thread_count, detach, course);
}

static void run_threads(struct course *course)
{
    struct world *world = course->world;
    course->locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    course->is_short = !course->locale;
    guard_open(world);
    const int error = pool_start(&world->pool, world->thread_count, world->crowded, lead, course);
    if (error) {
        outcome_fail(world->outcome, WEFT_NO_RESOURCES,
                     "cannot start %u threads: %s; lower --threads, or raise ulimit -v or -u",
                     world->thread_count, strerrordesc_np(error));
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
    world->outcome->mean_workers = world_mean_workers(world, ended);
    for (uint32_t i = 0; i < world->thread_count; i++) {
        const struct worker *worker = &world->workers[i];
        summary->processed_events += worker->processed;
        world->outcome->undone_events += worker->undone;
        summary->committed_events += worker_committed(worker);
        summary->rollbacks += worker->rollbacks;
        summary->cross_state_visits += worker->visits;
        summary->page_faults += worker->page_faults;
    }
}

/* One go at the run, with tables of its own. Returns whether and how it has to start again. */
static struct again attempt(const struct plan *plan, double sequential_from,
                            struct outcome *outcome)
{
    const double entered = clock_seconds();
    const enum sync_mode mode = plan_kernel(plan);
    struct course course = {.kernel = kernel_of(plan), .sequential_from = sequential_from};
    struct weft_summary *summary = &outcome->summary;
    *outcome = (struct outcome){0};
    summary->workers = sequential_from == -INFINITY ? 1 : plan_threads(plan);
    summary->kernel =
        plan->layer.is_stepped && summary->workers > 1 ? "stepped" : course.kernel->name;
    summary->end_time = plan->start;

    struct again again = {0};
    struct bridge *bridge = bridge_open(plan, outcome);
    struct writer *writer = writer_open(plan, outcome);
    bridge_take_writer(bridge, writer);
    if (writer)
        course.world = world_new(plan, mode, summary->workers, outcome);
    if (course.world) {
        course.world->writer = writer;
        course.world->bridge = bridge;
        run_threads(&course);
        summarise(course.world, entered);
        home_report(course.world);
        deal_report(course.world);
        if (plan->examiner)
            plan->examiner->conclude(course.world);
        again = course.world->again;
        world_free(course.world);
    }
    summary->peak_rss_bytes = memory_peak_resident();
    bridge_close(bridge);
    writer_close(writer, summary->digest);
    return again;
}

static void note_again(const struct plan *plan, struct again again)
{
    if (plan->watcher.note)
        plan->watcher.note(plan->watcher.context,
                           again.for_stop
                               ? "the run starts again, since some workers had passed the event "
                                 "that stops it; --sync optimistic never has to"
                               : "the run starts again, to end on one thread, since memory ran "
                                 "short in an event that cannot be undone");
}

/* The last attempt is all sequential, and so cannot ask for another. */
void simulate(const struct plan *plan, struct outcome *outcome)
{
    struct weft_summary *summary = &outcome->summary;
    struct plan next = *plan;
    struct again again = attempt(plan, INFINITY, outcome);
    while (again.is_due && outcome->status == WEFT_OK) {
        const struct weft_summary lost = *summary;
        const bool is_last = ++next.attempt == MAX_ATTEMPTS - 1;
        note_again(plan, again);
        again = attempt(&next, is_last ? -INFINITY : again.sequential_from, outcome);
        summary->processed_events += lost.processed_events;
        outcome->undone_events += lost.processed_events;
        summary->rollbacks += lost.rollbacks;
        summary->setup_seconds += lost.setup_seconds;
        summary->run_seconds += lost.run_seconds;
    }
    if (outcome->status != WEFT_OK)
        summary->stop_reason = outcome->status == WEFT_INTERRUPTED ? "interrupted" : "failed";
}
