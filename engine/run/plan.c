#include "engine/run/plan.h"

#include <math.h>

#include "engine/bridge/ranks.h"
#include "engine/run/measure_plan.h"
#include "engine/run/memory.h"
#include "engine/run/numeral.h"
#include "engine/run/run.h"
#include "engine/run/setup.h"

enum { MAX_SAMPLES = 10000000, DEFAULT_SAMPLES = 100 };

static bool check_until(struct weft_run *run, const struct plan *plan)
{
    return plan->until >= plan->start ||
           run_fail(run, WEFT_BAD_INPUT,
                    "--until: %s is before the start at %s; give the model time at which to end, "
                    "not a duration",
                    numeral_of_real(plan->until).text, numeral_of_real(plan->start).text);
}

/* A run without an end has too many samples only if they would never get past the start. */
static bool too_many_samples(const struct plan *plan, double every)
{
    if (isfinite(plan->until))
        return (plan->until - plan->start) / every > MAX_SAMPLES;
    return plan->start + every == plan->start;
}

static bool choose_interval(struct weft_run *run, struct plan *plan)
{
    if (OPTION_GIVEN(run, every))
        plan->every = run->options.every;
    else if (plan->every == 0 && plan->layer.is_stepped)
        plan->every = ceil((plan->until - plan->start) / DEFAULT_SAMPLES);
    else if (plan->every == 0)
        plan->every = (plan->until - plan->start) / DEFAULT_SAMPLES;
    if (plan->every == 0)
        plan->every = INFINITY;

    const bool has_measures = plan->panel->wanted > 0;
    if (has_measures && too_many_samples(plan, plan->every))
        return run_fail(run, WEFT_BAD_INPUT,
                        "--every: an interval of %s from %s to %s gives more than the limit of 10 "
                        "million samples; give a longer one",
                        numeral_of_real(plan->every).text, numeral_of_real(plan->start).text,
                        numeral_of_real(plan->until).text);
    if (!has_measures && OPTION_GIVEN(run, every))
        run_note(run, "--every has no effect, because this run computes no measures");
    return true;
}

static bool check_censuses(struct weft_run *run, const struct plan *plan)
{
    for (size_t i = 0; i < plan->census_count; i++)
        if (too_many_samples(plan, plan->censuses[i].every))
            return run_fail(run, WEFT_BAD_INPUT,
                            "%s takes a census every %s, which up to %s gives more than the limit "
                            "of 10 million samples; give an earlier --until",
                            plan->model->name, numeral_of_real(plan->censuses[i].every).text,
                            numeral_of_real(plan->until).text);
    return true;
}

static bool check_kernel(struct weft_run *run, const struct plan *plan)
{
    if (plan->ranks && plan->layer.is_stepped)
        return run_fail(run, WEFT_BAD_INPUT,
                        "%s is a stepped model, which cannot be spread over MPI ranks; run it "
                        "without mpirun, on the threads of one machine",
                        plan->model->name);
    if (ranks_count(plan->ranks) > UINT16_MAX - MAX_WORKERS)
        return run_fail(run, WEFT_BAD_INPUT, "a run can have at most %d ranks; start fewer",
                        UINT16_MAX - MAX_WORKERS);
    const char *refusal = plan_refusal(plan);
    return !refusal || run_fail(run, WEFT_BAD_INPUT, "--sync %s cannot run %s: %s",
                                kernel_name(plan->sync), plan->model->name, refusal);
}

static bool check_survey(struct weft_run *run)
{
    const struct options *options = &run->options;
    if (!options->critical_path)
        return true;
    if (run->ranks)
        return run_fail(run, WEFT_BAD_INPUT,
                        "--critical-path follows one sequential run; run it without mpirun");
    if (options->shake || options->sync > SYNC_SEQUENTIAL)
        return run_fail(run, WEFT_BAD_INPUT,
                        "--critical-path follows one sequential run; leave out --%s",
                        options->shake ? "shake" : "sync");
    if (OPTION_GIVEN(run, threads) && options->threads > 1)
        run_note(run, "--threads has no effect, because --critical-path runs on one");
    return true;
}

static enum vector_mode widest_vectors(void)
{
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512f"))
        return VECTORS_AVX512;
    if (__builtin_cpu_supports("avx2"))
        return VECTORS_AVX2;
#endif
    return VECTORS_NONE;
}

static bool choose_vectors(struct weft_run *run, struct plan *plan)
{
    const enum vector_mode asked = run->options.vectors;
    plan->vectors = asked == VECTORS_AUTO ? widest_vectors() : asked;
    return plan->vectors <= widest_vectors() ||
           run_fail(run, WEFT_BAD_INPUT, "--vectors: this processor has no %s; use auto",
                    asked == VECTORS_AVX2 ? "AVX2" : "AVX-512");
}

/* Scripts may give one set of options to models of every kind, so these are no errors. */
static void note_idle_options(struct weft_run *run, const struct plan *plan)
{
    const struct options *options = &run->options;
    if (!plan->layer.is_stepped) {
        if (options->vectors != VECTORS_AUTO)
            run_note(run, "--vectors has no effect, because the model is not stepped");
        return;
    }
    if (options->sync > SYNC_SEQUENTIAL)
        run_note(run,
                 "a stepped model needs no kernel for events, so --sync %s only keeps all "
                 "threads at work",
                 kernel_name(options->sync));
    if (options->state != STATE_AUTO)
        run_note(run, "--state has no effect, because a stepped model saves no state");
    if (options->balance > BALANCE_NONE || options->balance_period > 0)
        run_note(run, "a stepped model is balanced in every ask, as with --balance auto");
}

static uint32_t default_threads(const struct weft_run *run)
{
    const uint32_t cores = ranks_cores(run->ranks);
    return cores < MAX_WORKERS ? cores : MAX_WORKERS;
}

bool plan_make(struct weft_run *run, const struct weft_model *model, struct plan *plan)
{
    const struct options *options = &run->options;
    run_forget_plan(run);
    *plan = (struct plan){
        .model = model,
        .init = model->init,
        .handle = model->handle,
        .state = model == run->twin ? options->state : STATE_COPY,
        .seed = options->seed,
        .sync = options->critical_path ? SYNC_SEQUENTIAL : options->sync,
        .threads = OPTION_GIVEN(run, threads) ? options->threads : default_threads(run),
        .balance = options->balance,
        .balance_period = options->balance_period,
        .pin = options->pin,
        .may_park = options->sync == SYNC_AUTO && options->balance <= BALANCE_NONE && !run->ranks,
        .memory_limit = OPTION_GIVEN(run, memory_limit)
                            ? options->memory_limit
                            : memory_default_limit() / ranks_on_machine(run->ranks),
        .event_timeout = options->event_timeout,
        .shake = options->shake,
        .is_surveyed = options->critical_path,
        .ranks = run->ranks,
        .folder = -1,
        .interrupt = &run->interrupt,
    };
    if (!check_survey(run) || !setup_model(run, plan) || !check_until(run, plan) ||
        !measure_plan_make(run, plan) || !choose_interval(run, plan) ||
        !check_censuses(run, plan) || !check_kernel(run, plan) || !choose_vectors(run, plan))
        return false;
    note_idle_options(run, plan);
    run->is_stepped = plan->layer.is_stepped;

    /* Blocks from weft_setup_alloc that were never touched are not resident, nor will they be. */
    if (run->owns_process)
        plan->memory_taken = memory_resident();
    return run->status == WEFT_OK;
}
