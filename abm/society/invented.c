#include "abm/society/invented.h"

enum { BANDS = 10 };

static const double ages[BANDS] = {0, 6, 16, 18, 22, 35, 50, 60, 65, 75};

struct line {
    uint32_t from, to;
    double rates[BANDS];
};

/* clang-format off */
static const struct line marital[] = {
    /*                         from age 0  6  16    18    22    35    50    60    65    75 */
    {WEFT_SINGLE,     WEFT_COHABITING, {0, 0, 0,    .06,  .11,  .05,  .015, .005, .002, 0}},
    {WEFT_SINGLE,     WEFT_MARRIED,    {0, 0, 0,    .02,  .06,  .02,  .005, .002, .001, 0}},
    {WEFT_COHABITING, WEFT_MARRIED,    {0, 0, 0,    .10,  .20,  .12,  .06,  .04,  .02,  .01}},
    {WEFT_COHABITING, WEFT_SINGLE,     {0, 0, 0,    .12,  .06,  .04,  .03,  .02,  .01,  .01}},
    {WEFT_MARRIED,    WEFT_DIVORCED,   {0, 0, 0,    .02,  .015, .013, .007, .003, .001, 0}},
    {WEFT_DIVORCED,   WEFT_COHABITING, {0, 0, 0,    .12,  .12,  .06,  .025, .01,  .004, 0}},
    {WEFT_DIVORCED,   WEFT_MARRIED,    {0, 0, 0,    .04,  .04,  .02,  .01,  .004, .002, 0}},
    {WEFT_WIDOWED,    WEFT_COHABITING, {0, 0, 0,    .06,  .06,  .03,  .01,  .004, .001, 0}},
    {WEFT_WIDOWED,    WEFT_MARRIED,    {0, 0, 0,    .03,  .03,  .015, .005, .002, .001, 0}},
};

static const struct line economic[] = {
    /*                             from age 0  6  16    18    22    35    50    60    65  75 */
    {WEFT_DEPENDENT,    WEFT_IN_EDUCATION, {0, 6, 0,    0,    0,    0,    0,    0,    0,  0}},
    {WEFT_DEPENDENT,    WEFT_EMPLOYED,     {0, 0, .10,  .10,  .10,  .10,  .05,  .01,  0,  0}},
    {WEFT_DEPENDENT,    WEFT_UNEMPLOYED,   {0, 0, .04,  .04,  .04,  .04,  .02,  0,    0,  0}},
    {WEFT_DEPENDENT,    WEFT_RETIRED,      {0, 0, 0,    0,    0,    0,    0,    .05,  1,  1}},
    {WEFT_IN_EDUCATION, WEFT_EMPLOYED,     {0, 0, .04,  .14,  .35,  .50,  .50,  .50,  0,  0}},
    {WEFT_IN_EDUCATION, WEFT_UNEMPLOYED,   {0, 0, .03,  .06,  .15,  .20,  .20,  .20,  0,  0}},
    {WEFT_IN_EDUCATION, WEFT_RETIRED,      {0, 0, 0,    0,    0,    0,    0,    0,    1,  1}},
    {WEFT_EMPLOYED,     WEFT_UNEMPLOYED,   {0, 0, .12,  .10,  .04,  .03,  .03,  .03,  0,  0}},
    {WEFT_EMPLOYED,     WEFT_DEPENDENT,    {0, 0, .006, .006, .006, .006, .008, .01,  0,  0}},
    {WEFT_EMPLOYED,     WEFT_RETIRED,      {0, 0, 0,    0,    0,    0,    .005, .12,  .8, 1}},
    {WEFT_UNEMPLOYED,   WEFT_EMPLOYED,     {0, 0, .50,  .55,  .60,  .50,  .30,  .10,  0,  0}},
    {WEFT_UNEMPLOYED,   WEFT_DEPENDENT,    {0, 0, .03,  .03,  .03,  .04,  .06,  .06,  0,  0}},
    {WEFT_UNEMPLOYED,   WEFT_RETIRED,      {0, 0, 0,    0,    0,    0,    .01,  .25,  2,  2}},
};

static const double leaving_home[BANDS] =  {0, 0, 0,    .05,  .10,  .06,  .03,  0,    0,  0};
/* clang-format on */

static const struct weft_rates *tabulate(struct weft_setup *setup, const double *women,
                                         const double *men)
{
    return weft_rates_new(setup, &(struct weft_rate_grid){NULL, 1, ages, BANDS, {women, men}});
}

void invented_marital(struct weft_setup *setup, struct schedules *schedules)
{
    for (size_t i = 0; i < sizeof marital / sizeof *marital; i++)
        schedules->marital[marital[i].from][marital[i].to] =
            tabulate(setup, marital[i].rates, NULL);
}

void invented_economic(struct weft_setup *setup, struct schedules *schedules)
{
    for (size_t i = 0; i < sizeof economic / sizeof *economic; i++)
        schedules->economic[economic[i].from][economic[i].to] =
            tabulate(setup, economic[i].rates, economic[i].rates);
}

/* A bell around two years, whose side of older men is the wider. */
void invented_preference(double *weights)
{
    for (int32_t gap = -10; gap <= 18; gap++) {
        const double deviations = (gap - 2) / (gap < 2 ? 3.0 : 4.5);
        weights[gap + WIDEST_GAP] = exp(-deviations * deviations / 2);
    }
}

const struct weft_rates *invented_leaving_home(struct weft_setup *setup)
{
    return tabulate(setup, leaving_home, leaving_home);
}

/* Mostly young adults. */
const struct weft_pyramid *invented_immigrants(struct weft_setup *setup)
{
    static const double shares[] = {7, 6, 5, 5, 13, 18, 16, 11, 7, 4, 3, 2, 2, 1};
    enum { GROUPS = sizeof shares / sizeof *shares, WIDTH = 5 };
    struct weft_age_group groups[SEXES * GROUPS];
    for (size_t i = 0; i < sizeof groups / sizeof *groups; i++) {
        const double from = (double)(i % GROUPS * WIDTH);
        groups[i] = (struct weft_age_group){i < GROUPS ? WEFT_FEMALE : WEFT_MALE, from,
                                            from + WIDTH, shares[i % GROUPS]};
    }
    return weft_pyramid_new(setup, groups, sizeof groups / sizeof *groups);
}
