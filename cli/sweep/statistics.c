#include "cli/sweep/statistics.h"

#include <math.h>

static const double confidence = 0.95;
static const double normal_quantile = 1.959963984540054;

/* From here on, the expansion is good to 13 digits. */
enum { MANY_DEGREES = 500 };

/* P(|T| < sqrt(degrees) tan(angle)), which for whole degrees is a finite series in the cosine. */
static double central_probability(uint32_t degrees, double angle)
{
    const double cosine = cos(angle);
    double term = degrees % 2 ? cosine : 1, sum = 0;
    for (uint32_t power = degrees % 2; power + 2 <= degrees; power += 2) {
        sum += term;
        term *= cosine * cosine * (power + 1) / (power + 2);
    }
    return degrees % 2 ? (angle + sin(angle) * sum) / M_PI_2 : sin(angle) * sum;
}

static double quantile_by_bisection(uint32_t degrees)
{
    double low = 0, high = M_PI_2;
    for (int step = 0; step < 60; step++) {
        const double middle = (low + high) / 2;
        *(central_probability(degrees, middle) < confidence ? &low : &high) = middle;
    }
    return sqrt(degrees) * tan(high);
}

/* Fisher's expansion about the normal quantile. */
static double quantile_by_expansion(double degrees)
{
    const double z = normal_quantile, s = z * z;
    const double first = (s + 1) / 4;
    const double second = ((5 * s + 16) * s + 3) / 96;
    const double third = (((3 * s + 19) * s + 17) * s - 15) / 384;
    const double fourth = ((((79 * s + 776) * s + 1482) * s - 1920) * s - 945) / 92160;
    return z * (1 + (first + (second + (third + fourth / degrees) / degrees) / degrees) / degrees);
}

static double student_quantile(uint32_t degrees)
{
    static double known[MANY_DEGREES];
    if (degrees >= MANY_DEGREES)
        return quantile_by_expansion(degrees);
    if (known[degrees] == 0)
        known[degrees] = quantile_by_bisection(degrees);
    return known[degrees];
}

void moments_add(struct moments *moments, double value)
{
    if (isnan(value))
        return;
    moments->least = moments->count ? fmin(moments->least, value) : value;
    moments->greatest = moments->count ? fmax(moments->greatest, value) : value;
    moments->sum += value;
    const long double step = value - moments->mean;
    moments->mean += step / ++moments->count;
    moments->squares += step * (value - moments->mean);
}

struct estimate moments_estimate(const struct moments *moments)
{
    const uint32_t count = moments->count;
    struct estimate estimate = {NAN, NAN, NAN, NAN, NAN, NAN};
    if (count == 0)
        return estimate;
    estimate.least = moments->least;
    estimate.greatest = moments->greatest;
    estimate.mean =
        moments->least == moments->greatest ? moments->least : (double)(moments->sum / count);
    if (count == 1)
        return estimate;
    estimate.deviation = (double)sqrtl(moments->squares / (count - 1));
    const double margin = student_quantile(count - 1) * estimate.deviation / sqrt(count);
    estimate.low = estimate.mean - margin;
    estimate.high = estimate.mean + margin;
    return estimate;
}
