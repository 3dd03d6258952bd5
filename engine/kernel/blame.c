#include "engine/kernel/blame.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#include "engine/results/decimal.h"
#include "engine/run/shortage.h"

void outcome_fail(struct outcome *outcome, enum weft_status status, const char *format, ...)
{
    if (outcome->status != WEFT_OK)
        return;
    outcome->status = status;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(outcome->error, sizeof outcome->error, format, arguments);
    va_end(arguments);
}

static void fail_short(const struct world *world)
{
    const int error = atomic_load_explicit(&world->budget.refusal, memory_order_relaxed);
    if (error == 0 || error == ENOMEM)
        outcome_fail(world->outcome, WEFT_NO_RESOURCES,
                     "the system is out of memory; free some, raise ulimit -v, lower --threads or "
                     "shrink the model");
    else
        outcome_fail(world->outcome, WEFT_NO_RESOURCES,
                     "cannot keep the LPs' shared memory in a memfd: %s; %s, or use --sync "
                     "sequential",
                     strerrordesc_np(error), shortage_advice(error, "allow memfd_create"));
}

/* A block is also refused, below the limit, when the system has none to give. */
void world_fail_at_limit(const struct world *world, const char *what)
{
    if (atomic_load_explicit(&world->budget.refusal, memory_order_relaxed)) {
        fail_short(world);
        return;
    }
    const uint64_t limit = world->plan.memory_limit;
    const int shift = limit % (1U << 30) == 0 ? 30 : limit >> 20 ? 20 : 10;
    outcome_fail(
        world->outcome, WEFT_NO_RESOURCES,
        "%s more than the memory limit of %.6g%c; raise --memory-limit or shrink the model", what,
        ldexp((double)limit, -shift), " KMG"[shift / 10]);
}

const char *role_name(enum role role)
{
    static const char *const CALLBACKS[] = {
        [ROLE_INIT] = "init",      [ROLE_MEASURE] = "a measure",
        [ROLE_COUNT] = "a census", [ROLE_REPORT] = "a census report",
        [ROLE_FINISH] = "finish",  [ROLE_ASK] = "an ask",
    };
    return CALLBACKS[role];
}

struct event_name name_event(const struct layer *layer, uint32_t type, uint32_t sender)
{
    struct event_name name;
    if (type >= TYPE_LAYER && layer->name_event)
        (void)snprintf(name.text, sizeof name.text, "%s from LP %u", layer->name_event(type),
                       sender);
    else
        (void)snprintf(name.text, sizeof name.text, "an event of type %u from LP %u", type, sender);
    return name;
}

static void describe_callback(const struct worker *worker, char *text, size_t size)
{
    char time[NUMBER_SIZE];
    format_real(time, worker->handle.now);
    if (worker->world->plan.layer.is_stepped)
        (void)snprintf(text, size, "tick %s, in %s", time,
                       !worker->event                      ? role_name(worker->role)
                       : worker->event->type >= TYPE_LAYER ? "the step"
                                                           : "an event");
    else if (worker->event)
        (void)snprintf(
            text, size, "LP %u at time %s, in %s", worker->handle.id, time,
            name_event(&worker->world->plan.layer, worker->event->type, worker->event->sender)
                .text);
    else
        (void)snprintf(text, size, "LP %u at time %s, in %s", worker->handle.id, time,
                       role_name(worker->role));
}

void world_blame(struct world *world, const struct worker *worker, enum trap trap)
{
    struct outcome *outcome = world->outcome;
    if (trap == TRAP_EXHAUSTED) {
        fail_short(world);
        return;
    }
    if (trap == TRAP_EVICTED && world_interrupted(world)) {
        outcome_fail(outcome, WEFT_INTERRUPTED, "interrupted");
        return;
    }
    if (outcome->status == WEFT_OK)
        outcome->blamed = worker->handle.id + 1;
    char callback[160];
    describe_callback(worker, callback, sizeof callback);
    if (trap == TRAP_LIMIT) {
        char what[sizeof callback + 32];
        (void)snprintf(what, sizeof what, "%s: the run needs", callback);
        world_fail_at_limit(world, what);
    } else if (trap == TRAP_EVICTED) {
        outcome_fail(outcome, WEFT_MODEL_FAILED,
                     "%s: no return after %g s; look for an endless loop, or raise --event-timeout",
                     callback, world->plan.event_timeout);
    } else if (worker->role == ROLE_REPLAY) {
        outcome_fail(outcome, WEFT_MODEL_FAILED,
                     "%s: %s, but only when run a second time; does it use a global, or memory "
                     "that is not the LP's?",
                     callback, worker->message);
    } else {
        outcome_fail(outcome, WEFT_MODEL_FAILED, "%s: %s", callback, worker->message);
    }
}

void world_start_again(struct world *world, double sequential_from, bool for_stop)
{
    if (world_interrupted(world))
        outcome_fail(world->outcome, WEFT_INTERRUPTED, "interrupted");
    world->again = (struct again){true, for_stop, sequential_from};
}
