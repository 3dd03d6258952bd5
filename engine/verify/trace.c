#include "engine/verify/trace.h"

#include <stdlib.h>

#include "mm/undo.h"

/* In each LP. Steps of the script are numbered from 1 here, and 0 is none. */
struct track {
    uint64_t hash;
    uint32_t matched;  /* the latest step that it had in common with the script */
    bool has_departed; /* at the step in trace.departures, which is not rolled back */
};

static struct track *track_of(const struct trace *trace, const struct world *world, uint32_t id)
{
    return (struct track *)((char *)lp_state(world_lp(world, id)) + world->observed_offset +
                            trace->offset);
}

static bool index_script(struct trace *trace, uint32_t lps)
{
    const struct script *script = trace->script;
    trace->first = calloc(lps, sizeof *trace->first);
    trace->next = calloc(script->count + (size_t)1, sizeof *trace->next);
    trace->departures = calloc(lps, sizeof *trace->departures);
    if (!trace->first || !trace->next || !trace->departures)
        return false;
    for (uint32_t number = script->count; number > 0; number--) {
        const uint32_t id = script->steps[number - 1].lp;
        if (id < lps) {
            trace->next[number] = trace->first[id];
            trace->first[id] = number;
        }
    }
    return true;
}

static bool add_census(struct trace *trace, struct plan *plan, void (*count)(struct weft_lp *lp))
{
    trace->censuses = calloc(plan->census_count + 1, sizeof *trace->censuses);
    if (!trace->censuses)
        return false;
    memcpy(trace->censuses, plan->censuses, plan->census_count * sizeof *trace->censuses);
    trace->censuses[plan->census_count++] =
        (struct weft_census){.every = trace->marks->every, .count = count};
    plan->censuses = trace->censuses;
    return true;
}

bool trace_open(struct trace *trace, struct plan *plan, void (*count_mark)(struct weft_lp *lp))
{
    trace->offset = round_up(plan->observed_size, 8);
    plan->observed_size = trace->offset + sizeof(struct track);
    if (trace->marks && !add_census(trace, plan, count_mark))
        return false;
    if (!trace->writes_script)
        return index_script(trace, plan->lps);
    trace->script->to = INFINITY;
    trace->script->count = 0;
    return true;
}

void trace_close(struct trace *trace)
{
    free(trace->first);
    free(trace->next);
    free(trace->departures);
    free(trace->censuses);
}

static void write_step(struct script *script, const struct step *step)
{
    if (script->count < script->room)
        script->steps[script->count++] = *step;
    else if (script->to == INFINITY)
        script->to = step->time;
}

static uint32_t due_step(const struct trace *trace, const struct track *track, uint32_t id)
{
    return track->matched ? trace->next[track->matched] : trace->first[id];
}

static void follow(struct trace *trace, struct track *track, const struct step *step)
{
    const uint32_t due = due_step(trace, track, step->lp);
    if (track->has_departed || (!due && step->time >= trace->script->to))
        return;
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison,cert-exp42-c,cert-flp37-c) */
    if (due && memcmp(step, &trace->script->steps[due - 1], sizeof *step) == 0) {
        UNDO_SET(track->matched, due);
        return;
    }
    UNDO_SET(track->has_departed, true);
    trace->departures[step->lp] = *step;
}

void trace_step(struct trace *trace, struct worker *worker, size_t first_row)
{
    const struct step step = step_of(worker, first_row);
    struct track *track = track_of(trace, worker->world, step.lp);
    UNDO_SET(track->hash, step_hash(&step, track->hash));
    if ((worker->event ? step.time : -INFINITY) < trace->script->from)
        return;
    if (trace->writes_script)
        write_step(trace->script, &step);
    else
        follow(trace, track, &step);
}

void trace_look(struct trace *trace, const struct worker *worker)
{
    if (worker->rows.size == 0)
        return;
    const struct step step = step_of(worker, 0);
    atomic_fetch_add_explicit(&trace->looks, step_hash(&step, 0), memory_order_relaxed);
}

void trace_mark(struct trace *trace, const struct worker *worker)
{
    const double mark =
        round((worker->handle.now - worker->world->plan.start) / trace->marks->every);
    if (mark <= MOST_MARKS + 1)
        atomic_fetch_add_explicit(&trace->marks->sums[(size_t)mark],
                                  track_of(trace, worker->world, worker->handle.id)->hash,
                                  memory_order_relaxed);
}

/* A run that failed has not come to what lies after the failure, or has not undone it. */
static struct departure first_departure(const struct trace *trace, const struct world *world)
{
    const bool is_whole = world->outcome->status == WEFT_OK;
    struct departure first = {0};
    double first_time = INFINITY;
    uint32_t first_due = UINT32_MAX;
    for (uint32_t id = 0; id < world->plan.lps; id++) {
        const struct track *track = track_of(trace, world, id);
        const uint32_t due = due_step(trace, track, id);
        if (!due && !track->has_departed)
            continue;
        struct departure departure = {.has_found = track->has_departed,
                                      .has_expected = due != 0,
                                      .found = trace->departures[id]};
        if (due)
            departure.expected = trace->script->steps[due - 1];
        const double time = fmin(due ? departure.expected.time : INFINITY,
                                 track->has_departed ? departure.found.time : INFINITY);
        if (!is_whole && (time > world->now || (time == world->now && !track->has_departed)))
            continue;
        if (time < first_time || (time == first_time && due - 1 < first_due)) {
            first = departure;
            first_time = time;
            first_due = due - 1;
        }
    }
    if (first.has_found && first.has_expected && first.expected.time < first.found.time)
        first.has_found = false;
    return first;
}

struct signature trace_sign(struct trace *trace, const struct world *world)
{
    struct signature signature = {.looks = atomic_exchange(&trace->looks, 0)};
    for (uint32_t id = 0; id < world->plan.lps; id++)
        signature.steps += track_of(trace, world, id)->hash;
    if (!trace->writes_script)
        signature.departure = first_departure(trace, world);
    for (size_t i = 0; trace->marks && world->again.is_due && i < MOST_MARKS + 2; i++)
        trace->marks->sums[i] = 0;
    return signature;
}
