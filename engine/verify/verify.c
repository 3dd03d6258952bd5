#include "engine/verify/verify.h"

#include "engine/module/module.h"
#include "engine/run/copies.h"
#include "engine/verify/diagnosis.h"

struct way {
    const char *name;
    const char *phrase; /* completes "the model differs" */
    struct trial trial;
};

static const struct way SEQUENTIAL = {"sequential", NULL, {.kernel = SYNC_SEQUENTIAL}};

/* Those that see a broken rule directly come first. */
static const struct way WAYS[] = {
    {"undo and redo",
     "when its events are undone and redone",
     {.kernel = SYNC_SEQUENTIAL, .scrutiny = SCRUTINY_REDO}},
    {"all measures",
     "with --measure all",
     {.kernel = SYNC_SEQUENTIAL, .scrutiny = SCRUTINY_AUDIT, .measures = "all"}},
    {"no measures", "with --measure none", {.kernel = SYNC_SEQUENTIAL, .measures = "none"}},
    {"shaken", "on threads, with --shake", {.kernel = SYNC_OPTIMISTIC, .shakes = true}},
    {"optimistic", "on threads", {.kernel = SYNC_OPTIMISTIC}},
    {"conservative", "with --sync conservative", {.kernel = SYNC_CONSERVATIVE}},
    {"shared-queue", "with --sync shared-queue", {.kernel = SYNC_SHARED_QUEUE}},
    {0},
};

/* Any parallel kernel keeps all the threads of a stepped run at work. */
static const struct way STEPPED_WAYS[] = {
    {"audit", "when it is audited", {.kernel = SYNC_SEQUENTIAL, .scrutiny = SCRUTINY_AUDIT}},
    {"all measures",
     "with --measure all",
     {.kernel = SYNC_SEQUENTIAL, .scrutiny = SCRUTINY_AUDIT, .measures = "all"}},
    {"no measures", "with --measure none", {.kernel = SYNC_SEQUENTIAL, .measures = "none"}},
    {"shaken", "on threads, with --shake", {.kernel = SYNC_OPTIMISTIC, .shakes = true}},
    {"threads", "on threads", {.kernel = SYNC_OPTIMISTIC}},
    {"no vectors",
     "on threads, with --vectors none",
     {.kernel = SYNC_OPTIMISTIC, .shuns_vectors = true}},
    {0},
};

static bool check_options(struct weft_run *run)
{
    const struct options *options = &run->options;
    if (OPTION_GIVEN(run, out) || options->force || options->no_report)
        return run_fail(run, WEFT_BAD_INPUT,
                        "--%s: verify writes no results; leave it out, or use 'weft run'",
                        options->force       ? "force"
                        : options->no_report ? "no-report"
                                             : "out");
    if (options->shake)
        return run_fail(run, WEFT_BAD_INPUT,
                        "--shake: verify runs the model both with it and without; leave it out");
    if (options->critical_path)
        return run_fail(run, WEFT_BAD_INPUT,
                        "--critical-path: verify times nothing; leave it out, or use 'weft run'");
    if (options->sync == SYNC_SEQUENTIAL)
        return run_fail(run, WEFT_BAD_INPUT,
                        "--sync sequential: verify compares that kernel with the others; name one "
                        "of those, or auto");
    if (!copies_inputs_last(run))
        return run_fail(run, WEFT_BAD_INPUT,
                        "an input is a pipe or a device, but verify reads it for each of its runs; "
                        "save it to a file");
    return copies_check_state(run);
}

static bool applies(const struct inquiry *inquiry, const struct trial *trial)
{
    const struct result *reference = &inquiry->reference;
    const enum sync_mode chosen = inquiry->run->options.sync;
    if (trial->kernel != SYNC_SEQUENTIAL && reference->layer.is_stepped)
        return !trial->shuns_vectors || reference->has_vectors;
    if (trial->kernel != SYNC_SEQUENTIAL)
        return chosen == SYNC_AUTO ? reference->suits[trial->kernel] : chosen == trial->kernel;
    if (!trial->measures)
        return true;
    return reference->wanted_measures != (trial->scrutiny ? reference->measures : 0);
}

/* A model without a usual measure may have an --every too short for any. */
static bool is_refused(const struct inquiry *inquiry, const struct way *way)
{
    return way->trial.measures && inquiry->result.status == WEFT_BAD_INPUT;
}

static void remember_measures(struct inquiry *inquiry)
{
    for (size_t i = 0; i < COMPARED_MEASURES; i++)
        if (!inquiry->measured[i])
            inquiry->measured[i] = inquiry->result.measured[i];
}

static void show(const struct inquiry *inquiry, const struct way *way, bool agrees)
{
    const struct result *result = &inquiry->result;
    const struct pass pass = {
        .name = way->name,
        .agrees = agrees,
        .refusal = is_refused(inquiry, way) ? result->error.text : NULL,
        .summary = &result->summary,
        .is_stepped = result->layer.is_stepped,
        .is_threaded = way->trial.kernel != SYNC_SEQUENTIAL,
        .undoes = way->trial.scrutiny == SCRUTINY_REDO,
        .undone = result->summary.committed_events - result->redone.once,
        .seconds = result->seconds,
    };
    inquiry->verifier->show(inquiry->run, &pass);
}

/* A store to a turtle's header may well make a run fail, but later and elsewhere. */
static bool blame_a_store(struct inquiry *inquiry)
{
    const struct trial *audit = &STEPPED_WAYS->trial;
    if (!inquiry->reference.layer.is_stepped || !inquiry_try(inquiry, *audit, false) ||
        !inquiry->result.finding.fault)
        return false;
    diagnose(inquiry, audit, NULL);
    return true;
}

static bool run_reference(struct inquiry *inquiry)
{
    struct weft_run *run = inquiry->run;
    const struct result *result = &inquiry->result;
    if (!inquiry_try(inquiry, SEQUENTIAL.trial, true))
        return false;
    if (result->status == WEFT_BAD_INPUT)
        return run_fail(run, WEFT_BAD_INPUT, "%s", result->error.text);
    show(inquiry, &SEQUENTIAL, result->status == WEFT_OK);
    inquiry->reference = *result;
    remember_measures(inquiry);
    if (result->status == WEFT_OK)
        return true;
    return !blame_a_store(inquiry) &&
           run_fail(run, WEFT_MODEL_FAILED, "%s fails in a sequential run: %s", run->model->name,
                    inquiry->reference.error.text);
}

static bool run_way(struct inquiry *inquiry, const struct way *way)
{
    const struct result *result = &inquiry->result;
    if (!inquiry_try(inquiry, way->trial, false))
        return false;
    if (result->redone.suspect.fault)
        inquiry->suspect = result->redone.suspect;
    const bool agrees = is_refused(inquiry, way) || diagnosis_agrees(inquiry, &way->trial);
    show(inquiry, way, agrees);
    if (agrees)
        remember_measures(inquiry);
    else
        diagnose(inquiry, &way->trial, way->phrase);
    return agrees;
}

/* Measures that are always on together may lean on each other. Finding that takes a run for each,
 * so it is tried only on a model that asks which are on. */
static void run_measures_alone(struct inquiry *inquiry)
{
    const struct weft_run *run = inquiry->run;
    const uint32_t count = inquiry->reference.measures;
    bool goes_on = count > 1 && words_have(&run->module->imports, "weft_wanted");
    for (uint32_t i = 0; goes_on && i < count; i++) {
        const char *measure = run->model->measures[i].name;
        struct message name = {0}, phrase = {0};
        message_add(&name, "only %s", measure);
        message_add(&phrase, "with --measure %s", measure);
        const struct way way = {
            name.text, phrase.text, {.kernel = SYNC_SEQUENTIAL, .measures = measure}};
        goes_on = run_way(inquiry, &way);
    }
}

enum weft_status verify(struct weft_run *run, const struct verifier *verifier)
{
    struct inquiry *inquiry = check_options(run) ? inquiry_new(run, verifier) : NULL;
    if (!inquiry)
        return run->status;
    bool agrees = run_reference(inquiry);
    const struct way *way = inquiry->reference.layer.is_stepped ? STEPPED_WAYS : WAYS;
    for (; agrees && way->name; way++)
        agrees = !applies(inquiry, &way->trial) || run_way(inquiry, way);
    if (agrees)
        run_measures_alone(inquiry);
    inquiry_free(inquiry);
    return run->status;
}
