#include "engine/results/total.h"

#include <string.h>

void total_add(struct total *total, const struct weft_combine *combine, double value)
{
    if (isnan(value))
        return;
    if (combine->kind == WEFT_COMBINE_HISTOGRAM)
        total->bins[bin_of(combine, value)]++;
    else if (combine->kind == WEFT_COMBINE_SUM || combine->kind == WEFT_COMBINE_MEAN)
        exact_add(&total->sum, value);
    else if (!total->count || is_beyond(combine, value, total->extreme))
        total->extreme = value + 0.0; /* -0 and 0 must not depend on which came first */
    total->count++;
}

void total_merge(struct total *total, const struct weft_combine *combine, struct total *part)
{
    exact_merge(&total->sum, &part->sum);
    exact_merge(&total->span, &part->span);
    if (part->count && (!total->count || is_beyond(combine, part->extreme, total->extreme)))
        total->extreme = part->extreme;
    total->count += part->count;
    for (uint32_t bin = 0; bin < bin_count(combine); bin++)
        total->bins[bin] += part->bins[bin];
}

void total_clear(struct total *total, const struct weft_combine *combine)
{
    *total = (struct total){.bins = total->bins};
    if (bin_count(combine))
        memset(total->bins, 0, bin_count(combine) * sizeof *total->bins);
}

double total_result(const struct total *total, const struct weft_combine *combine)
{
    switch (combine->kind) {
    case WEFT_COMBINE_SUM:
        return exact_value(&total->sum);
    case WEFT_COMBINE_COUNT:
        return (double)total->count;
    case WEFT_COMBINE_MEAN:
        return total->count ? exact_value(&total->sum) / (double)total->count : NAN;
    case WEFT_COMBINE_TIME_MEAN: {
        const double span = exact_value(&total->span);
        return span > 0 ? exact_value(&total->sum) / span : NAN;
    }
    default:
        return total->count ? total->extreme : NAN;
    }
}
