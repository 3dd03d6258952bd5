/* The model's measures as one run has them. Constant once planned, so for any thread. */
#ifndef ENGINE_RESULTS_GAUGE_H
#define ENGINE_RESULTS_GAUGE_H

#include <math.h>
#include <stdatomic.h>

#include "engine/kernel/simulate.h"
#include "engine/results/geography.h"

#define HISTOGRAM_COLUMNS "time,from,to,count"
#define MAP_COLUMNS "time,lp,value"
#define PICTURE_COLUMNS "time,file,hash"
#define SITES_TABLE "map_regions"
#define SITES_COLUMNS "lp,name,x,y,blocked"
#define EDGES_TABLE "map_edges"
#define EDGES_COLUMNS "from,to"

struct gauge {
    const struct weft_measure *measure;
    bool is_wanted; /* if not, the rest is unset */
    uint32_t table; /* of a histogram, a map or a picture */
    size_t offset;  /* of its account among an LP's, if events feed it */
    uint64_t salt;  /* from the seed and the name, so that no other measure can move its draws */
};

struct panel {
    const struct gauge *gauges; /* in the order of the model's list */
    uint32_t count, wanted;
    uint32_t model_tables; /* those of histograms and maps follow these */
    uint32_t pictures;     /* among the wanted */
    bool has_full_maps;
    uint32_t maps; /* among the wanted; with none, the next three are unset */
    struct geography geography;
    uint32_t sites_table, edges_table; /* if the geography has the functions for them */
    /* For `weft verify`, or NULL: a hash of the values of each gauge. The end of the run orders
     * them. */
    _Atomic uint64_t *hashes;
    const struct weft_measure *columns[]; /* of measures.csv, in the model's order */
};

static inline bool is_histogram(const struct weft_measure *measure)
{
    return measure->combine.kind == WEFT_COMBINE_HISTOGRAM;
}

static inline bool is_map(const struct weft_measure *measure)
{
    return measure->combine.kind == WEFT_COMBINE_MAP;
}

static inline bool is_picture(const struct weft_measure *measure)
{
    return measure->combine.kind == WEFT_COMBINE_PICTURE;
}

/* Whether it is taken only at some samples. */
static inline bool has_frames(const struct weft_measure *measure)
{
    return is_map(measure) || is_picture(measure);
}

static inline bool has_own_table(const struct weft_measure *measure)
{
    return is_histogram(measure) || has_frames(measure);
}

/* For people, and for run.json. */
static inline const char *kind_name(const struct weft_combine *combine)
{
    static const char *const names[] = {
        [WEFT_COMBINE_SUM] = "sum",
        [WEFT_COMBINE_COUNT] = "count",
        [WEFT_COMBINE_MEAN] = "mean",
        [WEFT_COMBINE_MINIMUM] = "minimum",
        [WEFT_COMBINE_MAXIMUM] = "maximum",
        [WEFT_COMBINE_TIME_MEAN] = "time-weighted mean",
        [WEFT_COMBINE_HISTOGRAM] = "histogram",
        [WEFT_COMBINE_MAP] = "map",
        [WEFT_COMBINE_PICTURE] = "picture",
    };
    return names[combine->kind];
}

/* 0 for a map of a quantity. */
static inline uint32_t category_count(const struct weft_combine *combine)
{
    uint32_t count = combine->categories != NULL;
    for (const char *at = combine->categories; at && *at; at++)
        count += *at == '|';
    return count;
}

/* With those for underflow and overflow, which are the first and the last. */
static inline uint32_t bin_count(const struct weft_combine *combine)
{
    return combine->kind == WEFT_COMBINE_HISTOGRAM ? combine->bins + 2 : 0;
}

/* The lower edge of a bin, up to bin_count. Whole bounds give edges that are rounded only once. */
static inline double bin_start(const struct weft_combine *combine, uint32_t bin)
{
    const uint32_t bins = combine->bins;
    if (bin <= 1)
        return bin == 0 ? -INFINITY : combine->low;
    if (bin > bins)
        return bin == bins + 1 ? combine->high : INFINITY;
    return (combine->low * (bins + 1 - bin) + combine->high * (bin - 1)) / bins;
}

/* The edges decide, since they are what the table shows. Not for NaN. */
static inline uint32_t bin_of(const struct weft_combine *combine, double value)
{
    if (value < combine->low)
        return 0;
    if (value >= combine->high)
        return combine->bins + 1;
    const double share = (value / 2 - combine->low / 2) / (combine->high / 2 - combine->low / 2);
    uint32_t bin = 1 + (uint32_t)(fmin(share, 1) * combine->bins);
    while (value < bin_start(combine, bin))
        bin--;
    while (value >= bin_start(combine, bin + 1))
        bin++;
    return bin;
}

#endif
