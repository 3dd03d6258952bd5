#include "engine/verify/finding.h"

#include <stdio.h>

#include "engine/verify/symbols.h"

static const char *const WAYS_OUT[] = {
    [FAULT_GLOBAL] = "keep the value in lp->state or a local variable; only setup may fill globals",
    [FAULT_SETUP] = "that memory is read-only once setup returns; keep what changes in lp->state",
    [FAULT_PAYLOAD] = "copy the payload to a local variable, and change the copy",
    [FAULT_OVERRUN] = "check the index, and `state_size`",
    [FAULT_OTHER_LP] = "send the value in an event, or reach it by weft_share or weft_access",
    [FAULT_MALLOC] = "use weft_malloc for what an LP keeps, and free the rest in the same callback",
    [FAULT_CHANCE] = "draw from lp->random, or in setup from a weft_random_stream of the seed",
    [FAULT_CLOCK] = "use lp->now for the time, and lp->random for chance",
    [FAULT_OUTPUT] = "write results with WEFT_ROW, and read files in setup",
    [FAULT_LOOK] = "measures, censuses and finish only read; make the change in an event",
    [FAULT_UNLOGGED] = "make the store in plain C, or run with --state copy",
    [FAULT_THREAD_LOCAL] = "keep in lp->state whatever must outlast one callback",
    [FAULT_WANTED] = "change no state for a measure, and draw for it only inside WEFT_OBSERVE",
    [FAULT_UNKNOWN] = "look for an unset variable, a use of an address, or a library with state",
};

/* Where these have none, the way out is the same. */
static const char *const STEPPED_WAYS_OUT[FAULT_KINDS] = {
    [FAULT_GLOBAL] = "keep the value in an agent or in world->state; only setup may fill C globals",
    [FAULT_SETUP] = "that memory is read-only after setup; keep what changes in world->state",
    [FAULT_MALLOC] = "keep memory from weft_malloc, and a turtle's id in place of a pointer",
    [FAULT_CHANCE] = "draw from world->random, or in setup from a weft_random_stream of the seed",
    [FAULT_CLOCK] = "use world->now for the tick, and world->random for chance",
    [FAULT_LOOK] = "tests, reporters, colours and measures only read; make the change in the step",
    [FAULT_THREAD_LOCAL] = "keep in an agent or in world->state whatever must outlast one turn",
    [FAULT_UNKNOWN] =
        "look for a read beyond an ask's reach, an unset variable or a use of an address",
    [FAULT_READ_PHASE] =
        "write only `self`; change others in weft_ask_atomic, and count with weft_of",
    [FAULT_REACH] = "declare more reach; globals, links and partitions need WEFT_ANYWHERE",
    [FAULT_HOOK] = "change only the turtle's own variables and this partition's data",
    [FAULT_READ_ONLY] = "call weft_move_to, weft_die or weft_disconnect; copy no whole agent",
    [FAULT_STALE] = "keep a turtle's id or a patch's place, and look it up after the ask",
};

void finding_make(struct finding *finding, const struct worker *worker, enum fault fault,
                  const char *format, ...)
{
    *finding = (struct finding){.fault = fault, .has_step = worker != NULL};
    if (worker)
        finding->step = step_of(worker, worker->rows.size);
    if (worker && worker->world->plan.layer.inspector)
        finding->actor = worker->world->plan.layer.inspector->actor();
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(finding->deed, sizeof finding->deed, format, arguments);
    va_end(arguments);
}

void report_heading(struct message *report, const char *heading)
{
    message_add(report, "\n  %-14s", heading);
}

void finding_explain(const struct finding *finding, bool is_certain, const struct layer *layer,
                     const void *landmark, struct message *report)
{
    report_heading(report, is_certain ? "cause" : "likely cause");
    message_add(report, "%s", finding->deed);
    struct message name = {0};
    if (finding->variable && symbols_name(finding->variable, &name))
        message_add(report, " `%s`", name.text);
    if (finding->has_step) {
        report_heading(report, is_certain ? "where" : "seen in");
        step_describe(&finding->step, layer, report);
        if (*finding->actor.text)
            message_add(report, ", in the turn of %s", finding->actor.text);
    }
    struct message place = {0};
    if (symbols_name_place(finding->frames, finding->frame_count, landmark, &place)) {
        report_heading(report, "source");
        message_add(report, "%s", place.text);
    }
    report_heading(report, "way out");
    const char *way_out = layer->is_stepped ? STEPPED_WAYS_OUT[finding->fault] : NULL;
    message_add(report, "%s", way_out ? way_out : WAYS_OUT[finding->fault]);
}
