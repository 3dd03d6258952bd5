/* The Poisson and binomial distributions.
 *
 * A small mean is drawn by inversion. From a mean of 10, Hörmann's transformed rejection with
 * squeeze (PTRS and BTRS) takes fewer than 1.5 tries on average. Candidates are kept as an integer
 * centre and a real offset, and probabilities in saddle-point form, so that both stay accurate
 * where a double no longer holds every integer. */
#include <inttypes.h>
#include <math.h>
#include <stdbool.h>

#include <weft/random.h>

#include "engine/random/domain.h"
#include "mm/undo.h"

static const double least_mean_for_rejection = 10;
static const double greatest_poisson_mean = 1e18;

/* Further from the centre than this, every probability underflows. */
static const double greatest_offset = 0x1p53;

/* log(k!) - (k log k - k): what is left of Stirling's series after its two large terms. */
static double stirling_rest(int64_t k)
{
    const double x = (double)k;
    if (k == 0)
        return 0;
    if (k < 16) {
        double factorial = 1;
        for (int64_t i = 2; i <= k; i++)
            factorial *= (double)i;
        return log(factorial) - x * log(x) + x;
    }
    const double r = 1 / (x * x);
    const double series =
        1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r * (1.0 / 1680 - r / 1188)));
    return 0.5 * log(2 * M_PI * x) + series / x;
}

/* The log of the Poisson probability of k, given `excess`, which is k - mean. */
static double log_poisson(int64_t k, double mean, double excess)
{
    if (k == 0)
        return -mean;
    const double t = excess / mean;
    const double series = 1.0 / 2 - t * (1.0 / 6 - t * (1.0 / 12 - t * (1.0 / 20 - t / 30)));
    const double deviance = fabs(t) < 1e-3 ? excess * t * series : (double)k * log1p(t) - excess;
    return -deviance - stirling_rest(k);
}

/* Walks up the probabilities from `first`, that of 0. The one of k + 1 is that of k times
 * (rise - k * fall) / (k + 1). What rounding leaves over at the end is drawn again. */
static int64_t invert(struct weft_random *random, double first, double rise, double fall,
                      int64_t last)
{
    for (;;) {
        double rest = weft_uniform(random);
        double probability = first;
        for (int64_t k = 0; k <= last && probability > 0; k++) {
            if (rest < probability)
                return k;
            rest -= probability;
            probability *= (rise - (double)k * fall) / (double)(k + 1);
        }
    }
}

/* The transformation (2a / (1/2 - |u|) + b) u + shift of a u in (-1/2, 1/2). */
struct hat {
    double a, b, shift;
    double squeeze; /* away from the ends, heights below this are under the histogram */
};

struct candidate {
    int64_t offset;
    double height; /* uniform under the hat, in units that each distribution scales */
    bool certain;
};

static struct candidate propose(struct weft_random *random, const struct hat *hat, int64_t lowest,
                                int64_t highest)
{
    for (;;) {
        const double u = weft_uniform(random) - 0.5;
        const double v = 1 - weft_uniform(random);
        const double margin = 0.5 - fabs(u);
        if (margin == 0)
            continue;
        const double offset = floor((2 * hat->a / margin + hat->b) * u + hat->shift);
        if (fabs(offset) > greatest_offset || (int64_t)offset < lowest || (int64_t)offset > highest)
            continue;
        return (struct candidate){.offset = (int64_t)offset,
                                  .height = v / (hat->a / (margin * margin) + hat->b),
                                  .certain = margin >= 0.07 && v <= hat->squeeze};
    }
}

static int64_t poisson_by_rejection(struct weft_random *random, double mean)
{
    const int64_t centre = (int64_t)mean;
    const double fraction = mean - floor(mean);
    const double b = 0.931 + 2.53 * sqrt(mean);
    /* With the published constants the histogram pokes through the hat by up to 0.6% at some small
     * means, and the squeeze through the histogram by 0.2%. Hence the factors 0.98 and 1.01. */
    const double squeeze = 0.98 * (0.9277 - 3.6224 / (b - 2));
    const double scale = 1.01 * (1.1239 + 1.1328 / (b - 3.4));
    const struct hat hat = {-0.059 + 0.02483 * b, b, fraction + 0.43, squeeze};
    for (;;) {
        const struct candidate next = propose(random, &hat, -centre, INT64_MAX - centre);
        const int64_t k = centre + next.offset;
        if (next.certain ||
            log(next.height * scale) <= log_poisson(k, mean, (double)next.offset - fraction))
            return k;
    }
}

int64_t weft_poisson(struct weft_random *random, double mean)
{
    undo_note(random, sizeof *random);
    REQUIRE(mean >= 0 && mean <= greatest_poisson_mean, 0,
            "weft_poisson: the mean is %g; it must be from 0 to %g", mean, greatest_poisson_mean);
    if (mean < least_mean_for_rejection)
        return invert(random, exp(-mean), mean, 0, INT64_MAX - 1);
    return poisson_by_rejection(random, mean);
}

/* Up to a constant. Successes and failures are two Poisson counts that happen to add up. */
static double log_binomial(int64_t k, int64_t trials, double p, double excess)
{
    const double n = (double)trials;
    return log_poisson(k, n * p, excess) + log_poisson(trials - k, n * (1 - p), -excess);
}

static int64_t binomial_by_rejection(struct weft_random *random, int64_t trials, double p)
{
    const double mean = (double)trials * p;
    const int64_t centre = (int64_t)mean;
    const double fraction = mean - floor(mean);
    const double deviation = sqrt(mean * (1 - p));
    const double b = 1.15 + 2.53 * deviation;
    const struct hat hat = {-0.0873 + 0.0248 * b + 0.01 * p, b, fraction + 0.5, 0.92 - 4.2 / b};
    const double scale = (2.83 + 5.1 / b) * deviation;
    const int64_t to_mode = fraction + p >= 1;
    for (;;) {
        const struct candidate next = propose(random, &hat, -centre, trials - centre);
        const int64_t k = centre + next.offset;
        if (next.certain)
            return k;
        const double peak = log_binomial(centre + to_mode, trials, p, (double)to_mode - fraction);
        if (log(next.height * scale) <=
            log_binomial(k, trials, p, (double)next.offset - fraction) - peak)
            return k;
    }
}

/* For p up to 1/2. */
static int64_t rarer_outcomes(struct weft_random *random, int64_t trials, double p)
{
    const double n = (double)trials;
    if (n * p >= least_mean_for_rejection)
        return binomial_by_rejection(random, trials, p);
    const double odds = p / (1 - p);
    return invert(random, exp(n * log1p(-p)), n * odds, odds, trials);
}

int64_t weft_binomial(struct weft_random *random, int64_t trials, double probability)
{
    undo_note(random, sizeof *random);
    REQUIRE(trials >= 0, 0, "weft_binomial: there are %" PRId64 " trials; there must be 0 or more",
            trials);
    REQUIRE(probability >= 0 && probability <= 1, 0,
            "weft_binomial: the probability is %g; it must be from 0 to 1", probability);
    if (probability > 0.5)
        return trials - rarer_outcomes(random, trials, 1 - probability);
    return rarer_outcomes(random, trials, probability);
}
