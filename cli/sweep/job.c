#include "cli/sweep/job.h"

#include <stdio.h>
#include <string.h>

#include "engine/run/copies.h"
#include "engine/run/numeral.h"
#include "engine/run/plan.h"

/* The result holds one sample in `stride`, and after those the latest if it is not among them. */
struct series {
    struct result *result;
    uint32_t attempt, kept;
    uint64_t seen, stride;
};

static void halve(struct series *series)
{
    const struct result *result = series->result;
    series->kept /= 2;
    series->stride *= 2;
    for (uint32_t i = 1; i < series->kept; i++)
        memcpy(result_sample(result, i), result_sample(result, 2 * i),
               result->width * sizeof(double));
}

static void take_sample(void *context, uint32_t attempt, const struct weft_cell *cells)
{
    struct series *series = context;
    struct result *result = series->result;
    if (attempt != series->attempt)
        *series = (struct series){result, attempt, .stride = 1};
    const bool is_kept = series->seen++ % series->stride == 0;
    if (is_kept && series->kept == MAX_KEPT_SAMPLES)
        halve(series);
    double *sample = result_sample(result, series->kept);
    for (uint32_t i = 0; i < result->width; i++)
        sample[i] = cells[i].value.as_real;
    result->samples = series->kept + 1;
    series->kept += is_kept;
}

static void begin_result(const struct design *design, struct job job, struct result *result)
{
    *result = (struct result){
        .setting = job.setting, .replication = job.replication, .width = design->measure_count + 1};
}

static void add_text(struct result *result, const char *text)
{
    const size_t size = strlen(text) + 1;
    if (result->text_size + size > MESSAGE_SIZE)
        return;
    memcpy(result_text(result) + result->text_size, text, size);
    result->text_size += (uint32_t)size;
}

void job_fail(const struct design *design, struct job job, enum ending ending, const char *error,
              struct result *result)
{
    begin_result(design, job, result);
    result->ending = ending;
    add_text(result, error);
}

static enum ending ending_of(enum weft_status status)
{
    if (status == WEFT_NO_RESOURCES)
        return ENDED_OUT_OF_MEMORY;
    return status == WEFT_BAD_INPUT ? ENDED_IN_REFUSAL : ENDED_IN_FAILURE;
}

static void end_result(const struct weft_run *run, struct result *result)
{
    const struct weft_summary *summary = weft_run_summary(run);
    for (size_t i = 0; i < run->note_count; i++)
        add_text(result, run->notes[i]);
    if (!summary)
        return;
    snprintf(result->stop_reason, sizeof result->stop_reason, "%s", summary->stop_reason);
    memcpy(result->digest, summary->digest, sizeof result->digest);
    result->end_time = summary->end_time;
    result->events = summary->committed_events;
}

static void carry_out(struct weft_run *run, struct job job, struct allowance allowance,
                      struct result *result)
{
    struct series series = {result, .stride = 1};
    struct plan plan;
    weft_run_option(run, "threads", numeral_of_integer(allowance.threads).text);
    weft_run_option(run, "memory-limit", numeral_of_integer(allowance.memory).text);
    run->owns_process = true;
    run->sampler = (struct sampler){take_sample, &series};
    if (!job.is_check)
        weft_run_execute(run);
    else if (run->status == WEFT_OK && copies_check_state(run))
        plan_make(run, run->model, &plan);
    run->sampler = (struct sampler){0};
}

void job_execute(const struct design *design, struct job job, struct allowance allowance,
                 struct result *result)
{
    begin_result(design, job, result);
    struct weft_run *run = design_new_run(design, job.setting, job.replication);
    if (run)
        carry_out(run, job, allowance, result);
    if (!run)
        job_fail(design, job, ENDED_OUT_OF_MEMORY, "the system is out of memory", result);
    else if (run->status != WEFT_OK)
        job_fail(design, job, ending_of(run->status), weft_run_error(run), result);
    else
        end_result(run, result);
    weft_run_free(run);
}
