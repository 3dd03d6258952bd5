#include "cli/sweep/course.h"

#include <stdio.h>
#include <string.h>

#include "cli/print.h"
#include "scheduler/waiting.h"

static const double between_drawings = 0.1;

static bool goes_on(const struct course *course)
{
    const struct weft_run *base = course->design->base;
    return base->status == WEFT_OK && !atomic_load(&base->interrupt);
}

static bool is_drawing_due(struct course *course)
{
    const double now = clock_seconds();
    if (course->design->base->options.quiet || now - course->drawn < between_drawings)
        return false;
    course->drawn = now;
    return true;
}

/* They are the sweep's from now on, and need no room in the journal. */
static void take_notes(const struct course *course, struct result *result)
{
    if (result->ending != ENDED_WELL)
        return;
    const char *notes = result_text(result);
    for (size_t at = 0; at < result->text_size; at += strlen(notes + at) + 1)
        run_note(course->design->base, "%s", notes + at);
    result->text_size = 0;
}

/* Of several, the first setting is named, whichever was heard of first. */
bool course_check(struct course *course)
{
    const struct design *design = course->design;
    struct message why = {0};
    uint32_t next = 0, end = design->settings;
    course->began = clock_seconds();
    fleet_share(&course->fleet, end);
    while (goes_on(course) && (next < end || course->fleet.jobs)) {
        while (next < end && fleet_give(&course->fleet, (struct job){next, .is_check = true}))
            next++;
        struct result *result = fleet_await(&course->fleet);
        if (result)
            take_notes(course, result);
        if (result && result->ending == ENDED_IN_REFUSAL && result->setting < end) {
            end = result->setting;
            why.length = 0;
            design_describe(design, end, &why);
            message_add(&why, "%s%s", why.length ? ": " : "", result_text(result));
        }
        if (is_drawing_due(course))
            progress_draw(&course->bar, (double)(next - course->fleet.jobs) / design->settings,
                          course->drawn - course->began, "checking the settings");
    }
    progress_erase(&course->bar);
    if (why.length)
        run_fail(design->base, WEFT_BAD_INPUT, "%s", why.text);
    return design->base->status == WEFT_OK;
}

struct agenda {
    uint32_t *runs;
    uint32_t count, next;
};

static bool make_agenda(const struct course *course, struct agenda *agenda)
{
    const uint32_t runs = design_runs(course->design);
    const uint8_t *endings = course->journal.endings;
    *agenda = (struct agenda){.runs = run_alloc(course->design->base, runs * sizeof(uint32_t))};
    if (!agenda->runs)
        return false;
    for (uint32_t run = 0; run < runs; run++)
        if (endings[run] == NO_ENDING)
            agenda->runs[agenda->count++] = run;
    for (uint32_t run = 0; run < runs; run++)
        if (endings[run] != NO_ENDING && endings[run] != ENDED_WELL)
            agenda->runs[agenda->count++] = run;
    return true;
}

static void hand_out(struct course *course, struct agenda *agenda)
{
    const uint32_t settings = course->design->settings;
    for (; agenda->next < agenda->count; agenda->next++) {
        const uint32_t run = agenda->runs[agenda->next];
        const struct job job = {.setting = run % settings, .replication = run / settings};
        if (!fleet_give(&course->fleet, job))
            return;
    }
}

static void take_in(struct course *course, struct result *result)
{
    const uint32_t before = course->journal.count;
    take_notes(course, result);
    if (!journal_add(&course->journal, result))
        return;
    course->done++;
    course->failed += result->ending != ENDED_WELL;
    course->repeated += course->journal.count == before;
    runs_extend(&course->table);
}

static void draw(struct course *course, const struct agenda *agenda)
{
    const uint32_t runs = design_runs(course->design);
    struct message text = {0};
    message_add(&text, "%s of %s runs", figure_of_count(runs - agenda->count + course->done).text,
                figure_of_count(runs).text);
    if (course->failed)
        message_add(&text, ", %s failed", figure_of_count(course->failed).text);
    progress_draw(&course->bar, (double)course->done / agenda->count, course->drawn - course->began,
                  text.text);
}

/* A worker gets its next job before its last result is written. */
bool course_run(struct course *course)
{
    struct agenda agenda;
    if (!make_agenda(course, &agenda))
        return false;
    course->began = clock_seconds();
    course->at_once = fleet_share(&course->fleet, agenda.count);
    hand_out(course, &agenda);
    while (goes_on(course) && course->fleet.jobs) {
        struct result *result = fleet_await(&course->fleet);
        if (result) {
            hand_out(course, &agenda);
            take_in(course, result);
        }
        if (is_drawing_due(course))
            draw(course, &agenda);
    }
    progress_erase(&course->bar);
    course->is_through = course->done == agenda.count;
    return course->design->base->status == WEFT_OK;
}
