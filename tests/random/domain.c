#include <math.h>

#include <criterion/criterion.h>

#include <weft/run.h>

#include "tests/support/files.h"

static const char *const complaints[] = {
    "weft_index: the count is 0",
    "weft_integer: the range 2 to 1 is empty",
    "weft_exponential: the mean is -1",
    "weft_exponential: the mean is nan",
    "weft_normal: the mean is inf",
    "weft_normal: the deviation is -2",
    "weft_gamma: the shape is 0",
    "weft_gamma: the scale is nan",
    "weft_poisson: the mean is 1e+19",
    "weft_binomial: there are -1 trials",
    "weft_binomial: the probability is 1.5",
    "weft_zipf: the count is 0",
    "weft_zipf: the exponent is -1",
    "weft_choice: there are no weights",
    "weft_choice: weight 1 is -1",
    "weft_choice: the weights add up to 0",
};

enum { MISTAKES = sizeof complaints / sizeof *complaints };

/* clang-format off */
static double make_mistake(struct weft_random *random, size_t which)
{
    switch (which) {
    case 0: return weft_index(random, 0);
    case 1: return (double)weft_integer(random, 2, 1);
    case 2: return weft_exponential(random, -1);
    case 3: return weft_exponential(random, NAN);
    case 4: return weft_normal(random, INFINITY, 1);
    case 5: return weft_normal(random, 0, -2);
    case 6: return weft_gamma(random, 0, 1);
    case 7: return weft_gamma(random, 1, NAN);
    case 8: return (double)weft_poisson(random, 1e19);
    case 9: return (double)weft_binomial(random, -1, 0.5);
    case 10: return (double)weft_binomial(random, 1, 1.5);
    case 11: return (double)weft_zipf(random, 0, 1);
    case 12: return (double)weft_zipf(random, 5, -1);
    case 13: return (double)weft_choice(random, NULL, 0);
    case 14: return (double)weft_choice(random, (const double[]){1, -1}, 2);
    default: return (double)weft_choice(random, (const double[]){0, 0}, 2);
    }
}
/* clang-format on */

static size_t mistake;

static void init(struct weft_lp *lp)
{
    weft_send(lp, 0, 1, 0, NULL, 0);
}

static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    (void)event;
    make_mistake(lp->random, mistake);
}

Test(random_domain, a_bad_argument_fails_the_run)
{
    static const struct weft_model model = {.name = "careless", .init = init, .handle = handle};
    for (mistake = 0; mistake < MISTAKES; mistake++) {
        struct weft_run *run = weft_run_new(&model);
        cr_expect_eq(weft_run_execute(run), WEFT_MODEL_FAILED, "%s", complaints[mistake]);
        expect_contains(weft_run_error(run), complaints[mistake]);
        weft_run_free(run);
    }
}

Test(random_domain, outside_a_run_a_bad_argument_gives_a_harmless_value)
{
    struct weft_random random = weft_random_stream(1, 0);
    for (size_t which = 0; which < MISTAKES; which++) {
        const double value = make_mistake(&random, which);
        cr_expect(value >= 0 && value <= 2, "%s", complaints[which]);
    }
}
