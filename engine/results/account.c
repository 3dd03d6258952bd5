#include "engine/results/account.h"

#include "mm/undo.h"

/* The words of a mean, a minimum or a maximum. Those of a sum are one double, and those of a count
 * or a histogram are counts. */
struct series {
    double value;   /* the sum, or the extreme */
    uint64_t count; /* for an extreme, 0 or 1 */
};

struct level {
    double height, since;
    double area; /* up to `since` */
    double began;
    bool has_begun;
};

size_t account_size(const struct weft_combine *combine)
{
    static const size_t sizes[] = {
        [WEFT_COMBINE_SUM] = sizeof(double),
        [WEFT_COMBINE_COUNT] = sizeof(uint64_t),
        [WEFT_COMBINE_MEAN] = sizeof(struct series),
        [WEFT_COMBINE_MINIMUM] = sizeof(struct series),
        [WEFT_COMBINE_MAXIMUM] = sizeof(struct series),
        [WEFT_COMBINE_TIME_MEAN] = sizeof(struct level),
        [WEFT_COMBINE_HISTOGRAM] = 0,
    };
    return sizeof(struct account) + sizes[combine->kind] + bin_count(combine) * sizeof(uint64_t);
}

/* A level that lasts no time adds nothing, even if it is infinite. */
static double area_until(const struct level *level, double now)
{
    return now > level->since ? level->area + level->height * (now - level->since) : level->area;
}

static void change_level(struct level *level, double height, double now)
{
    if (level->has_begun) {
        UNDO_SET(level->area, area_until(level, now));
    } else {
        UNDO_SET(level->has_begun, true);
        UNDO_SET(level->began, now);
    }
    UNDO_SET(level->height, height);
    UNDO_SET(level->since, now);
}

static void stretch(struct series *series, const struct weft_combine *combine, double value)
{
    if (!series->count)
        UNDO_SET(series->count, 1);
    else if (!is_beyond(combine, value, series->value))
        return;
    UNDO_SET(series->value, value);
}

static void count_one(uint64_t *count)
{
    UNDO_SET(*count, *count + 1);
}

static void add_to(double *sum, double value)
{
    UNDO_SET(*sum, *sum + value);
}

void account_add(struct account *account, const struct weft_combine *combine, double value,
                 double now)
{
    void *body = account->words;
    if (isnan(value))
        return;
    switch (combine->kind) {
    case WEFT_COMBINE_SUM:
        add_to(body, value);
        break;
    case WEFT_COMBINE_COUNT:
        count_one(account->words);
        break;
    case WEFT_COMBINE_MEAN:
        add_to(&((struct series *)body)->value, value);
        count_one(&((struct series *)body)->count);
        break;
    case WEFT_COMBINE_MINIMUM:
    case WEFT_COMBINE_MAXIMUM:
        stretch(body, combine, value);
        break;
    case WEFT_COMBINE_TIME_MEAN:
        change_level(body, value, now);
        break;
    case WEFT_COMBINE_HISTOGRAM:
        count_one(&account->words[bin_of(combine, value)]);
        break;
    case WEFT_COMBINE_MAP: /* events feed neither */
    case WEFT_COMBINE_PICTURE:
        break;
    }
}

void account_report(const struct account *account, const struct weft_combine *combine, double now,
                    struct total *total)
{
    const void *body = account->words;
    const struct series *series = body;
    const struct level *level = body;
    switch (combine->kind) {
    case WEFT_COMBINE_SUM:
        exact_add(&total->sum, *(const double *)body);
        break;
    case WEFT_COMBINE_COUNT:
        total->count += account->words[0];
        break;
    case WEFT_COMBINE_MEAN:
        exact_add(&total->sum, series->value);
        total->count += series->count;
        break;
    case WEFT_COMBINE_MINIMUM:
    case WEFT_COMBINE_MAXIMUM:
        if (series->count)
            total_add(total, combine, series->value);
        break;
    case WEFT_COMBINE_TIME_MEAN:
        if (level->has_begun) {
            exact_add(&total->sum, area_until(level, now));
            exact_add(&total->span, now - level->began);
        }
        break;
    case WEFT_COMBINE_HISTOGRAM:
        for (uint32_t bin = 0; bin < bin_count(combine); bin++)
            total->bins[bin] += account->words[bin];
        break;
    case WEFT_COMBINE_MAP:
    case WEFT_COMBINE_PICTURE:
        break;
    }
}
