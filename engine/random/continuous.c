/* The exponential, normal and gamma distributions.
 *
 * The first two use Marsaglia and Tsang's ziggurat: the area under a falling density is covered by
 * layers of equal area, and a point in a random layer is nearly always under the next layer too,
 * which accepts it without evaluating the density. Layer 0 includes the tail. */
#include <math.h>
#include <stdbool.h>

#include <weft/random.h>

#include "engine/random/domain.h"
#include "mm/undo.h"

enum { LAYERS = 256 };

/* Layer i spans 0 to edge[i] across, and height[i] to height[i + 1] upward. */
struct ziggurat {
    double edge[LAYERS + 1];
    double height[LAYERS + 1];
};

/* Written before main, and before the constructors of a host program. */
static struct ziggurat exponential_layers, normal_layers;

/* Where the tail must begin for 256 layers to end exactly at the peak. */
static const double exponential_tail = 7.69711747013104972;
static const double normal_tail = 3.65415288536100877;

static double exponential_density(double x)
{
    return exp(-x);
}

static double exponential_edge(double height)
{
    return -log(height);
}

static double normal_density(double x)
{
    return exp(-0.5 * x * x);
}

static double normal_edge(double height)
{
    return sqrt(-2 * log(height));
}

static void stack_layers(struct ziggurat *layers, double tail, double tail_area,
                         double (*density)(double), double (*edge_at)(double))
{
    const double area = tail * density(tail) + tail_area;
    layers->edge[0] = area / density(tail);
    layers->edge[1] = tail;
    layers->height[1] = density(tail);
    for (int i = 2; i < LAYERS; i++) {
        layers->height[i] = layers->height[i - 1] + area / layers->edge[i - 1];
        layers->edge[i] = edge_at(layers->height[i]);
    }
    layers->height[LAYERS] = 1;
}

__attribute__((constructor(101))) static void build_ziggurats(void)
{
    stack_layers(&exponential_layers, exponential_tail, exp(-exponential_tail), exponential_density,
                 exponential_edge);
    stack_layers(&normal_layers, normal_tail, sqrt(M_PI_2) * erfc(normal_tail * M_SQRT1_2),
                 normal_density, normal_edge);
}

/* On (0, 1), from the top 52 bits. The low bits stay free to choose a layer and a sign. */
static inline double open_fraction(uint64_t bits)
{
    return (double)(int64_t)(bits >> 11 | 1) * 0x1p-53;
}

static bool under_curve(struct weft_random *random, const struct ziggurat *layers, uint64_t layer,
                        double density)
{
    const double floor_height = layers->height[layer];
    return floor_height + weft_uniform(random) * (layers->height[layer + 1] - floor_height) <
           density;
}

/* Kept out of line, so that the usual draw needs no stack frame. */
__attribute__((noinline)) static double exponential_from(struct weft_random *random, uint64_t bits,
                                                         double mean)
{
    const struct ziggurat *layers = &exponential_layers;
    for (double passed = 0;; bits = weft_random_bits(random)) {
        const uint64_t layer = bits % LAYERS;
        const double x = open_fraction(bits) * layers->edge[layer];
        if (x < layers->edge[layer + 1])
            return (passed + x) * mean;
        if (layer == 0)
            passed += exponential_tail; /* the tail is a shifted copy of the whole */
        else if (under_curve(random, layers, layer, exponential_density(x)))
            return (passed + x) * mean;
    }
}

double weft_exponential(struct weft_random *random, double mean)
{
    undo_note(random, sizeof *random);
    REQUIRE(mean >= 0, 0, "weft_exponential: the mean is %g; it must be 0 or more", mean);
    const uint64_t bits = weft_random_bits(random);
    const uint64_t layer = bits % LAYERS;
    const double x = open_fraction(bits) * exponential_layers.edge[layer];
    if (__builtin_expect(x < exponential_layers.edge[layer + 1], 1))
        return x * mean; /* x is never 0, so an infinite mean gives no NaN */
    return exponential_from(random, bits, mean);
}

static double beyond_normal_tail(struct weft_random *random)
{
    for (;;) {
        const double excess = weft_exponential(random, 1 / normal_tail);
        if (weft_exponential(random, 2) > excess * excess)
            return normal_tail + excess;
    }
}

static double standard_normal(struct weft_random *random)
{
    const struct ziggurat *layers = &normal_layers;
    for (;;) {
        const uint64_t bits = weft_random_bits(random);
        const uint64_t layer = bits % LAYERS;
        const double sign = 1 - 2 * (double)(bits / LAYERS % 2);
        const double x = open_fraction(bits) * layers->edge[layer];
        if (x < layers->edge[layer + 1])
            return sign * x;
        if (layer == 0)
            return sign * beyond_normal_tail(random);
        if (under_curve(random, layers, layer, normal_density(x)))
            return sign * x;
    }
}

double weft_normal(struct weft_random *random, double mean, double deviation)
{
    undo_note(random, sizeof *random);
    REQUIRE(isfinite(mean), 0, "weft_normal: the mean is %g; it must be finite", mean);
    REQUIRE(deviation >= 0 && deviation < INFINITY, mean,
            "weft_normal: the deviation is %g; it must be finite and 0 or more", deviation);
    return mean + deviation * standard_normal(random);
}

/* log(1 + t) less the first three terms of its series, without cancellation when t is small. */
static double log_remainder(double t)
{
    if (fabs(t) > 1e-3)
        return log1p(t) - t * (1 - t * (1.0 / 2 - t / 3));
    return -t * t * t * t * (1.0 / 4 - t * (1.0 / 5 - t * (1.0 / 6 - t * (1.0 / 7 - t / 8))));
}

/* Marsaglia and Tsang's method for a shape of 1 or more: d (1 + t)^3 with t normal, by rejection.
 */
static double standard_gamma(struct weft_random *random, double shape)
{
    const double d = shape - 1.0 / 3;
    const double spread = 1 / (3 * sqrt(d));
    for (;;) {
        const double x = standard_normal(random);
        const double t = spread * x;
        if (t <= -1)
            continue;
        const double u = open_fraction(weft_random_bits(random));
        if (u < 1 - 0.0331 * (x * x) * (x * x) || log(u) < d * (3 * log_remainder(t)))
            return d * ((1 + t) * (1 + t) * (1 + t));
    }
}

double weft_gamma(struct weft_random *random, double shape, double scale)
{
    undo_note(random, sizeof *random);
    REQUIRE(shape > 0 && shape < INFINITY, 0,
            "weft_gamma: the shape is %g; it must be finite and above 0", shape);
    REQUIRE(scale >= 0 && scale < INFINITY, 0,
            "weft_gamma: the scale is %g; it must be finite and 0 or more", scale);
    if (shape >= 1)
        return scale * standard_gamma(random, shape);

    /* Gamma(shape) is Gamma(shape + 1) times U^(1 / shape). Two statements fix the draws' order. */
    const double larger = standard_gamma(random, shape + 1);
    return scale * (larger * exp(-weft_exponential(random, 1) / shape));
}
