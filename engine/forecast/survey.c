/* Events are noted as they run and laid out in batches, so that the timeline's tables do not push
 * the model out of the cache while it is being timed. */
#include "engine/forecast/survey.h"

#include "engine/forecast/stopwatch.h"
#include "engine/forecast/timeline.h"
#include "engine/kernel/guard.h"
#include "engine/sharing/window.h"

enum { BATCH = 2048, ODD_FACTOR = 8 };

/* What an interrupt or the first touch of a page may add to an event. */
static const double SHORTEST_HICCUP = 1e-6;
static const double LONGEST_HICCUP = 250e-6;

struct survey {
    struct worker *leader;
    struct timeline *timeline;
    struct stopwatch watch;
    uint64_t asked; /* the leader's turns that are accounted for */

    struct deed deeds[BATCH];
    uint32_t count;
    ARRAY_OF(uint32_t) hosts; /* of all those deeds */
    double kernel_seconds;    /* between them */
    double writing_seconds;   /* in this stretch */
    double timed_seconds, timed_events;
    float *usual_seconds; /* of each LP's latest events */
};

struct survey *survey_new(struct world *world)
{
    struct survey *survey = world_allocate(world, 1, sizeof *survey);
    survey->leader = world->workers;
    survey->asked = survey->leader->asked;
    survey->usual_seconds = world_allocate(world, world->plan.lps, sizeof(float));
    survey->timeline = timeline_new(&world->arena, world->plan.lps, world->plan.layer.other_lps,
                                    &world->outcome->forecast);
    if (!survey->timeline)
        guard_leave(survey->leader, TRAP_LIMIT);
    stopwatch_start(&survey->watch);
    return survey;
}

static double take_turns(struct survey *survey)
{
    const uint64_t turns = survey->leader->asked - survey->asked;
    survey->asked += turns;
    return (double)turns;
}

static void skip_lap(struct survey *survey)
{
    stopwatch_lap(&survey->watch);
}

static void end_serial(struct survey *survey)
{
    timeline_add_serial(survey->timeline, stopwatch_lap(&survey->watch), take_turns(survey));
}

void survey_conclude(struct survey *survey)
{
    end_serial(survey);
    survey->leader->world->outcome->forecast.is_made = true;
}

void survey_begin_stretch(struct survey *survey)
{
    end_serial(survey);
    if (survey->leader->world->sharing)
        windows_reset(survey->leader->world);
    skip_lap(survey);
}

static double mean_seconds(const struct survey *survey)
{
    return survey->timed_seconds / fmax(1, survey->timed_events);
}

/* The longest chain would collect every hiccup of the machine. An event is taken to have had one if
 * it is far slower than both the mean and its LP's latest. Returns the time that it is rid of. */
static double take_hiccup(struct survey *survey, struct deed *deed, double mean)
{
    float *own = &survey->usual_seconds[deed->lp];
    const double usual = *own > mean ? *own : mean;
    const double excess = deed->seconds - usual;
    *own += ((float)deed->seconds - *own) / ODD_FACTOR;
    if (excess < SHORTEST_HICCUP + ODD_FACTOR * usual || excess > LONGEST_HICCUP)
        return 0;
    deed->seconds = usual;
    return excess;
}

/* Hiccups are shared out among the batch. So is the queue's time, since it sorts many at once. */
static void lay_out(struct survey *survey)
{
    const double mean = mean_seconds(survey);
    for (uint32_t i = 0; i < survey->count; i++)
        survey->kernel_seconds += take_hiccup(survey, &survey->deeds[i], mean);
    size_t host = 0;
    for (uint32_t i = 0; i < survey->count; i++) {
        struct deed *deed = &survey->deeds[i];
        deed->seconds += survey->kernel_seconds / survey->count;
        if (!timeline_add_event(survey->timeline, deed,
                                deed->hosts ? &survey->hosts.items[host] : NULL))
            guard_leave(survey->leader, TRAP_LIMIT);
        host += deed->hosts;
    }
    survey->hosts.count = survey->count = 0;
    survey->kernel_seconds = 0;
}

void survey_end_stretch(struct survey *survey)
{
    survey->kernel_seconds += stopwatch_lap(&survey->watch);
    lay_out(survey);
    timeline_meet(survey->timeline);
    timeline_add_serial(survey->timeline, survey->writing_seconds, 0);
    survey->writing_seconds = 0;
    skip_lap(survey);
}

/* A trap takes as long as a thousand events, so the event gets the mean time of the others. */
static void end_trapped_event(struct survey *survey, struct deed *deed)
{
    deed->seconds = mean_seconds(survey);
    survey->leader->world->outcome->forecast.trapped++;
    window_close_watched(survey->leader);
    skip_lap(survey);
}

void survey_handle(struct survey *survey, struct lp *lp, const struct event *event)
{
    struct worker *leader = survey->leader;
    const uint64_t page_faults = leader->page_faults;
    survey->kernel_seconds += stopwatch_lap(&survey->watch);
    if (survey->count == BATCH) {
        lay_out(survey);
        skip_lap(survey);
    }
    struct deed *deed = &survey->deeds[survey->count++];
    *deed = (struct deed){.lp = event->target,
                          .sender = event->sender,
                          .serial = event_serial(event),
                          .first_sent = lp->sent};
    worker_handle(leader, lp, event);
    deed->seconds = stopwatch_lap(&survey->watch);
    deed->sent = lp->sent - deed->first_sent;
    if (leader->page_faults != page_faults) {
        end_trapped_event(survey, deed);
    } else {
        survey->timed_seconds += deed->seconds;
        survey->timed_events++;
    }
}

void survey_note_writing(struct survey *survey)
{
    survey->writing_seconds += stopwatch_lap(&survey->watch);
}

/* Outside survey_handle, as in a stepped model, there is no deed. */
void survey_note_visit(struct survey *survey, uint32_t host)
{
    if (!survey->count || host == NO_OWNER)
        return;
    struct deed *deed = &survey->deeds[survey->count - 1];
    if (deed->hosts && survey->hosts.items[survey->hosts.count - 1] == host)
        return;
    *ARRAY_ADD(&survey->leader->arena, survey->hosts, 1) = host;
    deed->hosts++;
}

void survey_note_alone(struct survey *survey)
{
    if (survey->count)
        survey->deeds[survey->count - 1].is_alone = true;
}

void survey_begin_job(struct survey *survey)
{
    end_serial(survey);
    skip_lap(survey);
}

void survey_end_unit(struct survey *survey)
{
    timeline_add_unit(survey->timeline, stopwatch_lap(&survey->watch), take_turns(survey));
    skip_lap(survey);
}

void survey_end_job(struct survey *survey, uint32_t parts)
{
    if (parts == 0)
        timeline_meet(survey->timeline);
    else if (parts > 1)
        timeline_add_even(survey->timeline, stopwatch_lap(&survey->watch), parts);
    else
        end_serial(survey);
    skip_lap(survey);
}
