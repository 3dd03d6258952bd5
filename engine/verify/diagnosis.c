#include "engine/verify/diagnosis.h"

#include "engine/module/module.h"
#include "engine/run/numeral.h"
#include "engine/verify/imports.h"

enum { MARKS_A_SCRIPT = 16, FEWEST_MARKS = 16 };

static const struct trial PLAIN = {.kernel = SYNC_SEQUENTIAL};

static bool has_same_steps(const struct inquiry *inquiry)
{
    return inquiry->result.signature.steps == inquiry->reference.signature.steps;
}

/* The first measure with other values than in an earlier trial that took it too, or NULL. */
static const char *changed_measure(const struct inquiry *inquiry)
{
    const uint64_t *found = inquiry->result.measured, *expected = inquiry->measured;
    for (size_t i = 0; i < COMPARED_MEASURES; i++)
        if (found[i] && expected[i] && found[i] != expected[i])
            return inquiry->run->model->measures[i].name;
    return NULL;
}

bool diagnosis_agrees(const struct inquiry *inquiry, const struct trial *trial)
{
    const struct result *found = &inquiry->result;
    const struct result *expected = &inquiry->reference;
    return found->status == WEFT_OK && has_same_steps(inquiry) &&
           found->signature.looks == expected->signature.looks &&
           strcmp(found->summary.stop_reason, expected->summary.stop_reason) == 0 &&
           (trial->measures ? !changed_measure(inquiry)
                            : strcmp(found->summary.digest, expected->summary.digest) == 0);
}

static bool add_departure(const struct inquiry *inquiry, const struct departure *departure,
                          const char *when, struct message *report)
{
    const struct layer *layer = &inquiry->reference.layer;
    if (!departure->has_found && !departure->has_expected)
        return false;
    report_heading(report, "first event");
    step_describe(departure->has_found ? &departure->found : &departure->expected, layer, report);
    report_heading(report, "difference");
    message_add(report, "%sit ", when);
    if (!departure->has_found)
        message_add(report, "is missing");
    else if (!departure->has_expected)
        message_add(report, "is not in the sequential run");
    else
        step_contrast(&departure->found, &departure->expected, layer, report);
    return true;
}

/* Finds the last mark at which the two runs agree, and has the script begin just before it. A
 * mark reads every LP, so there are only as many as cost a few runs. */
static bool move_script(struct inquiry *inquiry, struct trial trial)
{
    const struct result *reference = &inquiry->reference;
    const double events = (double)reference->summary.committed_events;
    const double count = fmin(fmax(4 * events / reference->lps, FEWEST_MARKS), MOST_MARKS);
    struct trace_marks *marks = inquiry->marks;
    struct trial plain = PLAIN;
    marks[0].every = marks[1].every = (reference->summary.end_time - reference->start) / count;
    plain.marks = &marks[0];
    trial.marks = &marks[1];
    if (!(marks->every > 0) || !inquiry_try(inquiry, plain, false) ||
        !inquiry_try(inquiry, trial, false))
        return false;
    size_t mark = 0;
    while (mark <= MOST_MARKS && marks[0].sums[mark] == marks[1].sums[mark])
        mark++;
    if (mark > MOST_MARKS)
        return false;
    inquiry->script.from = reference->start + ((double)mark - 2) * marks->every;
    inquiry->script.room =
        (uint32_t)fmin(SHORT_SCRIPT + MARKS_A_SCRIPT * events / count, LONG_SCRIPT);
    return inquiry_try(inquiry, PLAIN, true);
}

/* The runs agreed for as long as the script lasted. One on threads need not differ in the same
 * place again. */
static void add_late_departure(struct inquiry *inquiry, const struct trial *trial,
                               struct message *report)
{
    const double agreed = inquiry->script.to;
    if (move_script(inquiry, *trial) && inquiry_try(inquiry, *trial, false) &&
        add_departure(inquiry, &inquiry->result.signature.departure, "", report))
        return;
    report_heading(report, "difference");
    message_add(report,
                "in the events at or after time %s, at a place that could not be found again",
                numeral_of_real(agreed).text);
}

static void add_parting(const struct inquiry *inquiry, struct message *report)
{
    const struct result *result = &inquiry->result;
    const struct parting *parting = &result->parting;
    const char *measure = changed_measure(inquiry);
    if (parting->how) {
        report_heading(report, "first tick");
        if (parting->is_in_sample)
            message_add(report, "tick %s, in the sample before the step",
                        numeral_of_real(parting->step.time).text);
        else
            step_describe(&parting->step, &inquiry->reference.layer, report);
        report_heading(report, "difference");
        message_add(report, "%s", parting->how);
    }
    if (result->status != WEFT_OK) {
        report_heading(report, "failure");
        message_add(report, "%s",
                    result->status == WEFT_INTERRUPTED
                        ? "it goes on past the end of the sequential run"
                        : result->error.text);
    } else if (measure) {
        report_heading(report, "measure");
        message_add(report, "%s has other values", measure);
    } else if (!parting->how) {
        report_heading(report, "difference");
        message_add(report, "%s",
                    has_same_steps(inquiry)
                        ? "the ticks agree, but a census or finish writes other rows"
                        : "the run ends at another tick, or differs after its first 4,194,304");
    }
}

static void add_difference(struct inquiry *inquiry, const struct trial *trial,
                           struct message *report)
{
    const struct result *result = &inquiry->result;
    if (add_departure(inquiry, &result->redone.departure, "run a second time, ", report))
        return;
    const bool is_placed = add_departure(inquiry, &result->signature.departure, "", report);
    if (result->status == WEFT_INTERRUPTED) {
        report_heading(report, "outcome");
        message_add(report, "it goes on past time %s, where the sequential run ends",
                    numeral_of_real(inquiry->reference.summary.end_time).text);
    } else if (result->status != WEFT_OK) {
        report_heading(report, "failure");
        message_add(report, "%s", result->error.text);
    } else if (!is_placed && !has_same_steps(inquiry)) {
        add_late_departure(inquiry, trial, report);
    } else if (!is_placed && changed_measure(inquiry)) {
        report_heading(report, "difference");
        message_add(report, "the same events run, but the measure %s has other values",
                    changed_measure(inquiry));
    } else if (!is_placed) {
        report_heading(report, "difference");
        message_add(report, "the same events run, but %s",
                    result->signature.looks != inquiry->reference.signature.looks
                        ? "a census or finish writes other rows"
                    : strcmp(result->summary.digest, inquiry->reference.summary.digest) != 0
                        ? "the measures have other values"
                        : "the run ends for another reason");
    }
}

/* Between two sequential runs, only a store through such a pointer makes a difference, and a twin
 * would have reported that. */
static bool suspect_pointers(struct inquiry *inquiry, const struct trial *trial)
{
    if (trial->kernel == SYNC_SEQUENTIAL && inquiry->run->twin)
        return false;
    const struct result *result = &inquiry->result;
    const struct departure *departure = result->redone.departure.has_found
                                            ? &result->redone.departure
                                            : &result->signature.departure;
    struct trial search = {.kernel = SYNC_SEQUENTIAL, .scrutiny = SCRUTINY_POINTERS};
    search.focus = departure->has_expected ? departure->expected : departure->found;
    if (!departure->has_expected && !departure->has_found)
        search.focus.time = -INFINITY;
    return inquiry_try(inquiry, search, false) && result->finding.fault;
}

/* No callback made these calls under the audit, which leaves `setup`. */
static bool suspect_imports(const struct words *imports, struct finding *finding)
{
    const char *clock = imports_with(imports, FAULT_CLOCK);
    const char *chance = imports_with(imports, FAULT_CHANCE);
    if (clock)
        finding_make(finding, NULL, FAULT_CHANCE, "setup reads the clock, by %s", clock);
    else if (chance)
        finding_make(finding, NULL, FAULT_CHANCE, "setup calls %s, and may be run twice", chance);
    return clock || chance;
}

/* Only the audit moves turtles to other memory in every ask. */
static void find_stepped_suspect(const struct inquiry *inquiry, const struct trial *trial,
                                 struct finding *finding)
{
    const struct weft_run *run = inquiry->run;
    const struct words *imports = &run->module->imports;
    if (trial->measures)
        finding_make(finding, NULL, FAULT_WANTED, "asking for a measure changes the run");
    else if (!trial->scrutiny && words_have(imports, "__tls_get_addr"))
        finding_make(finding, NULL, FAULT_THREAD_LOCAL, "the model has a thread-local variable");
    else if (suspect_imports(imports, finding))
        return;
    else if (trial->scrutiny)
        finding_make(finding, NULL, FAULT_STALE,
                     "it uses a pointer from before an ask, or a variable that it has not set");
    else if (!run->twin)
        finding_make(
            finding, NULL, FAULT_READ_PHASE,
            "a write in the read phase, or beyond a reach; given the .c file, verify sees those");
    else
        finding_make(finding, NULL, FAULT_UNKNOWN,
                     "an agent depends on something that it may not read");
}

static void find_suspect(struct inquiry *inquiry, const struct trial *trial,
                         struct finding *finding)
{
    const struct weft_run *run = inquiry->run;
    const struct words *imports = &run->module->imports;
    const char *allocator = run->twin ? NULL : imports_with(imports, FAULT_MALLOC);
    if (trial->measures)
        finding_make(finding, NULL, FAULT_WANTED, "asking for a measure changes the run");
    else if (suspect_pointers(inquiry, trial))
        *finding = inquiry->result.finding;
    else if (words_have(imports, "__tls_get_addr"))
        finding_make(finding, NULL, FAULT_THREAD_LOCAL, "the model has a thread-local variable");
    else if (suspect_imports(imports, finding))
        return;
    else if (allocator)
        finding_make(finding, NULL, FAULT_MALLOC,
                     "a callback changes a block that setup took from plain %s", allocator);
    else if (inquiry->suspect.fault)
        *finding = inquiry->suspect;
    else
        finding_make(finding, NULL, FAULT_UNKNOWN,
                     "the model depends on something besides its state, events and streams%s",
                     run->twin ? "" : "; given the .c file, verify sees more");
}

void diagnose(struct inquiry *inquiry, const struct trial *trial, const char *phrase)
{
    struct weft_run *run = inquiry->run;
    struct finding finding = inquiry->result.finding;
    const bool is_certain = finding.fault != FAULT_NONE;
    const struct layer *layer = &inquiry->reference.layer;
    struct message report = {0};
    if (is_certain) {
        message_add(&report, "%s breaks a rule", run->model->name);
    } else if (layer->is_stepped) {
        message_add(&report, "%s differs from its sequential run %s", run->model->name, phrase);
        add_parting(inquiry, &report);
        find_stepped_suspect(inquiry, trial, &finding);
    } else {
        message_add(&report, "%s differs from its sequential run %s", run->model->name, phrase);
        add_difference(inquiry, trial, &report);
        if (run->status != WEFT_OK)
            return;
        find_suspect(inquiry, trial, &finding);
    }
    finding_explain(&finding, is_certain, layer, trial_library(run), &report);
    run_fail(run, WEFT_MODEL_FAILED, "%s", report.text);
}
