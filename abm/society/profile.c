#include "abm/society/profile.h"

#include "abm/society/factors.h"

enum { STATES = STATUSES };

static const double MONTH = 1.0 / 12;

/* One sex at one age. Men enter and leave unions as the women do who are `gap` years younger. */
struct moment {
    const struct society *society;
    enum weft_sex sex;
    double age, year, gap;
};

static double rate_of(const struct weft_rates *rates, enum weft_sex sex, double age, double year)
{
    return rates ? weft_rates_at(rates, sex, age, year) : 0;
}

static void flow(const double *shares, double rates[STATES][STATES], double *next)
{
    for (size_t from = 0; from < STATES; from++) {
        double total = 0;
        for (size_t to = 0; to < STATES; to++)
            total += rates[from][to];
        const double leaving = total > 0 ? shares[from] * -expm1(-total * MONTH) : 0;
        next[from] += shares[from] - leaving;
        for (size_t to = 0; leaving > 0 && to < STATES; to++)
            next[to] += leaving * rates[from][to] / total;
    }
}

static void step_unions(const struct moment *at, const struct stage *stage, struct stage *next)
{
    const struct schedules *schedules = &at->society->schedules;
    const bool is_man = at->sex == WEFT_MALE;
    const double her_age = at->age - (is_man ? at->gap : 0);
    const double bereaved =
        rate_of(schedules->deaths[WEFT_MARRIED][0], is_man ? WEFT_FEMALE : WEFT_MALE,
                is_man ? her_age : her_age + at->gap, at->year);
    double rates[STATES][STATES] = {0};
    for (size_t from = 0; her_age >= YOUNGEST_PARTNER && from < STATES; from++)
        for (size_t to = 0; to < STATES; to++)
            rates[from][to] = rate_of(schedules->marital[from][to], WEFT_FEMALE, her_age, at->year);
    rates[WEFT_MARRIED][WEFT_WIDOWED] = bereaved;
    rates[WEFT_COHABITING][WEFT_SINGLE] += bereaved;
    flow(stage->marital, rates, next->marital);

    double leaving = rates[WEFT_SINGLE][WEFT_COHABITING] + rates[WEFT_SINGLE][WEFT_MARRIED];
    if (at->age >= ADULT_AGE)
        leaving += rate_of(schedules->leaving_home, at->sex, at->age, at->year);
    next->at_home = stage->at_home * exp(-leaving * MONTH);
}

static void step_work(const struct moment *at, const struct stage *stage, struct stage *next)
{
    const struct schedules *schedules = &at->society->schedules;
    double births = 0, rates[STATES][STATES];
    for (size_t age = (size_t)fmax(at->age - SCHOOL_AGE, 0); age < (size_t)at->age; age++)
        births += schedules->fertility[WEFT_MARRIED][age];
    for (uint32_t to = 0; to < STATES; to++) {
        const double factor =
            factors_expect(at->society->factors, WEFT_TO_DEPENDENT + to, at->sex, -expm1(-births));
        for (size_t from = 0; from < STATES; from++)
            rates[from][to] =
                factor * rate_of(schedules->economic[from][to], at->sex, at->age, at->year);
    }
    flow(stage->economic, rates, next->economic);
}

static double mean_gap(const double *weights)
{
    double sum = 0, total = 0;
    for (int32_t i = 0; i < GAPS; i++) {
        sum += weights[i] * (i - WIDEST_GAP);
        total += weights[i];
    }
    return sum / total;
}

const struct profile *profile_new(struct weft_setup *setup, const struct society *society)
{
    struct profile *profile = weft_setup_alloc(setup, sizeof *profile);
    struct moment at = {society, .year = setup->start,
                        .gap = mean_gap(society->schedules.preference)};
    for (at.sex = WEFT_FEMALE; at.sex <= WEFT_MALE; at.sex++) {
        struct stage *stage = profile->stages[at.sex];
        *stage = (struct stage){{[WEFT_SINGLE] = 1}, {[WEFT_DEPENDENT] = 1}, 1, 1};
        for (uint32_t month = 0; month + 1 < PROFILE_MONTHS; month++, stage++) {
            at.age = (month + 0.5) * MONTH;
            step_unions(&at, stage, stage + 1);
            step_work(&at, stage, stage + 1);
            const double dying =
                rate_of(society->schedules.deaths[WEFT_SINGLE][0], at.sex, at.age, at.year);
            stage[1].alive = stage->alive * exp(-dying * MONTH);
        }
    }
    return profile;
}
