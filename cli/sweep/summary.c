#include "cli/sweep/summary.h"

#include <math.h>
#include <string.h>

#include "cli/sweep/columns.h"
#include "cli/sweep/statistics.h"

/* What every run has, whatever its measures. */
static const char *const own_measures[] = {"end_time", "committed_events"};
enum { OWN_MEASURES = sizeof own_measures / sizeof *own_measures };

struct summary {
    const struct journal *journal;
    const struct design *design;
    uint32_t rows;
    FILE *file;
    uint32_t setting;
    struct moments *moments; /* by measure; for bands, by time and then by measure */
    double times[MAX_KEPT_SAMPLES + 1];
    uint32_t time_count;
};

typedef void result_visitor(struct summary *summary, const struct result *result);

static void visit_setting(struct summary *summary, result_visitor *visit)
{
    const struct journal *journal = summary->journal;
    for (uint32_t run = summary->setting; run < summary->rows; run += summary->design->settings) {
        const struct result *result =
            journal->endings[run] == ENDED_WELL ? journal_read(journal, run) : NULL;
        if (result)
            visit(summary, result);
    }
}

static void add_finals(struct summary *summary, const struct result *result)
{
    const uint32_t measures = summary->design->measure_count;
    for (uint32_t i = 0; result->samples && i < measures; i++)
        moments_add(&summary->moments[i], result_sample(result, result->samples - 1)[i + 1]);
    moments_add(&summary->moments[measures], result->end_time);
    moments_add(&summary->moments[measures + 1], (double)result->events);
}

static void put_finals(struct summary *summary)
{
    const struct design *design = summary->design;
    const uint32_t measures = design->measure_count;
    FILE *file = summary->file;
    memset(summary->moments, 0, (measures + OWN_MEASURES) * sizeof *summary->moments);
    visit_setting(summary, add_finals);
    for (uint32_t i = 0; i < measures + OWN_MEASURES; i++) {
        const struct estimate estimate = moments_estimate(&summary->moments[i]);
        const double cells[] = {summary->moments[i].count,
                                estimate.mean,
                                estimate.deviation,
                                estimate.low,
                                estimate.high,
                                estimate.least,
                                estimate.greatest};
        columns_put_setting(file, design, summary->setting);
        if (i < measures)
            columns_put_measure(file, design, i);
        else
            fprintf(file, "%s,", own_measures[i - measures]);
        for (size_t cell = 0; cell < sizeof cells / sizeof *cells; cell++)
            columns_put_real(file, cells[cell]);
        fprintf(file, "%u\n", summary->setting + 1);
    }
}

/* The times are those of the longest run. Any other is thinned less, and so has them too. */
static void adopt_times(struct summary *summary, const struct result *result)
{
    if (!result->samples || (summary->time_count && *result_sample(result, result->samples - 1) <=
                                                        summary->times[summary->time_count - 1]))
        return;
    summary->time_count = 0;
    for (uint32_t i = 0; i < result->samples; i++)
        if (i == 0 || *result_sample(result, i) > *result_sample(result, i - 1))
            summary->times[summary->time_count++] = *result_sample(result, i);
}

/* A run that has ended keeps its last values. To drop it would leave only the survivors. */
static void add_series(struct summary *summary, const struct result *result)
{
    const uint32_t measures = summary->design->measure_count;
    for (uint32_t time = 0, passed = 0; time < summary->time_count; time++) {
        while (passed < result->samples && *result_sample(result, passed) <= summary->times[time])
            passed++;
        for (uint32_t i = 0; passed && i < measures; i++)
            moments_add(&summary->moments[time * measures + i],
                        result_sample(result, passed - 1)[i + 1]);
    }
}

/* Finding the digits that read back exactly would take longer than short runs do. */
static void put_rounded(FILE *file, double value)
{
    if (isnan(value) || value == floor(value))
        columns_put_real(file, value);
    else
        fprintf(file, "%.10g,", value);
}

static void put_bands(struct summary *summary)
{
    const struct design *design = summary->design;
    const uint32_t measures = design->measure_count;
    FILE *file = summary->file;
    summary->time_count = 0;
    visit_setting(summary, adopt_times);
    memset(summary->moments, 0, sizeof *summary->moments * summary->time_count * measures);
    visit_setting(summary, add_series);
    for (uint32_t i = 0; i < measures; i++) {
        for (uint32_t time = 0; time < summary->time_count; time++) {
            const struct moments *moments = &summary->moments[time * measures + i];
            const struct estimate estimate = moments_estimate(moments);
            columns_put_setting(file, design, summary->setting);
            columns_put_measure(file, design, i);
            columns_put_real(file, summary->times[time]);
            columns_put_real(file, moments->count);
            put_rounded(file, estimate.mean);
            put_rounded(file, estimate.low);
            put_rounded(file, estimate.high);
            fprintf(file, "%u\n", summary->setting + 1);
        }
    }
}

static bool write_table(struct summary *summary, const char *name, const char *columns,
                        void (*put_setting)(struct summary *summary))
{
    const struct store *store = summary->journal->store;
    summary->file = store_draft(store, name);
    if (!summary->file)
        return false;
    columns_put_parameters(summary->file, summary->design);
    fprintf(summary->file, "%s\n", columns);
    for (summary->setting = 0; summary->setting < summary->design->settings; summary->setting++)
        put_setting(summary);
    return store_publish(store, summary->file, name);
}

bool summary_write(const struct journal *journal, uint32_t rows)
{
    const struct design *design = journal->design;
    const size_t cells = (size_t)(MAX_KEPT_SAMPLES + 1) * design->measure_count + OWN_MEASURES;
    struct summary summary = {.journal = journal, .design = design, .rows = rows};
    summary.moments = run_alloc(design->base, cells * sizeof *summary.moments);
    return summary.moments && write_table(&summary, SUMMARY_FILE, SUMMARY_COLUMNS, put_finals) &&
           write_table(&summary, BANDS_FILE, BANDS_COLUMNS, put_bands);
}
