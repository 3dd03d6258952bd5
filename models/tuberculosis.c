/* Tuberculosis in a city, with the figures of Barcelona. Every person is an agent, and time is in
 * days. Nobody is polled: on entering a stage, a person draws how and when it will end. */
#include <math.h>
#include <string.h>

#include <weft/agents.h>

#include "checksum.h"

enum { YEAR = 365, LATENT_YEARS = 7, AGE_GROUPS = 10, CITY = 1600000 };
enum { LEAST_TREATMENT = 15, FULL_TREATMENT = 180, RELAPSE_DAYS = 720 };

enum stage { HEALTHY, INFECTED, SICK, IN_TREATMENT, TREATED, STAGES };

/* Each stage is a measure too, and these follow. */
enum { INFECTIONS = STAGES, CASES, RELAPSES, ABANDONED, DEATHS, DELAY, MALE, FOREIGN };
enum { CITY_MAP = FOREIGN + 1, MEASURES };

struct params {
    uint32_t size, people;
    double stay, contacts;
    const char *topology;
};

struct person {
    double born;
    uint8_t stage, treatment; /* the days for which the latest treatment lasts */
    bool male, foreign, hiv, diabetes, smokes, smear_positive;
};

struct profile {
    double ages[AGE_GROUPS]; /* cumulative shares */
    double male, foreign;
};

static const double AGE_BOUNDS[AGE_GROUPS + 1] = {0, 5, 15, 25, 35, 45, 55, 65, 75, 85, 90};

static const struct profile CARRIERS = {
    {.0220, .0778, .1979, .4501, .7277, .9104, .9679, .9865, .9983, 1}, .6802, .7357};
static const struct profile PATIENTS = {
    {.0270, .0585, .1978, .4977, .7202, .8371, .9090, .9472, .9865, 1}, .6978, .7157};

static weft_action fall_sick, die;

static bool chance(struct weft_agent *agent, double probability)
{
    return weft_uniform(&agent->random) < probability;
}

static double between(struct weft_agent *agent, double low, double high)
{
    return low + (high - low) * weft_uniform(&agent->random);
}

/* ---- Risks */

/* Hazards have no memory, so this may be drawn anew at any time. */
static double days_to_death(struct weft_agent *agent, double now)
{
    static const struct {
        double until, rate;
    } bands[] = {{10 * YEAR, 6.877e-7}, {65 * YEAR, 4.65e-6}, {INFINITY, 1.2299e-4}};
    const struct person *me = weft_agent_data(agent);
    if (me->stage == SICK)
        return weft_exponential(&agent->random, 1 / 2.192e-4);
    const double age = now - me->born;
    double reached = age;
    for (size_t band = 0;; band++) {
        const double end = reached + weft_exponential(&agent->random, 1 / bands[band].rate);
        if (end < bands[band].until)
            return end - age;
        reached = fmax(age, bands[band].until);
    }
}

/* For each day. It never rises with time. */
static double risk_of_sickness(const struct person *me, double infected, double time)
{
    static const double yearly[LATENT_YEARS] = {.028, .022, .0168, .0123, .0085, .0055, .0032};
    const double years = (time - infected) / YEAR, age = (time - me->born) / YEAR;
    const double youth = age < 5 ? 16 : age < 15 ? 5 : 1;
    const double frailty = (me->hiv ? 18.5 : 1) * (me->diabetes ? 2 : 1) * (me->smokes ? 1.2 : 1);
    return years < LATENT_YEARS ? 0.9 * youth * frailty * yearly[(size_t)years] / YEAR : 0;
}

/* The time of falling sick, drawn exactly by thinning. Infinite for one who never does. */
static double onset(struct weft_agent *agent, double infected, double now)
{
    const struct person *me = weft_agent_data(agent);
    for (double time = now, bound = risk_of_sickness(me, infected, now); bound > 0;) {
        time += weft_exponential(&agent->random, 1 / bound);
        const double risk = risk_of_sickness(me, infected, time);
        if (chance(agent, risk / bound))
            return time;
        bound = risk;
    }
    return INFINITY;
}

static uint8_t days_of_treatment(struct weft_agent *agent)
{
    if (!chance(agent, .022))
        return FULL_TREATMENT;
    return (uint8_t)weft_integer(&agent->random, LEAST_TREATMENT, FULL_TREATMENT - 1);
}

/* ---- The stages. Each `begin` takes the share that is behind, which is 0 but at the start. */

static void enter(struct weft_lp *here, struct weft_agent *agent, enum stage stage)
{
    struct person *me = weft_agent_data(agent);
    WEFT_OBSERVE(here, me->stage, -1);
    WEFT_OBSERVE(here, stage, 1);
    me->stage = (uint8_t)stage;
    weft_agent_after(agent, days_to_death(agent, here->now), die);
}

static void recover(struct weft_lp *here, struct weft_agent *agent)
{
    enter(here, agent, HEALTHY);
}

static void begin_infection(struct weft_lp *here, struct weft_agent *agent, double behind)
{
    const struct person *me = weft_agent_data(agent);
    const double days = behind * fmin(LATENT_YEARS * YEAR, here->now - me->born);
    const double sickens = onset(agent, here->now - days, here->now);
    enter(here, agent, INFECTED);
    if (sickens < INFINITY)
        weft_agent_after(agent, sickens - here->now, fall_sick);
    else
        weft_agent_after(agent, LATENT_YEARS * YEAR - days, recover);
}

static void relapse(struct weft_lp *here, struct weft_agent *agent)
{
    WEFT_OBSERVE(here, RELAPSES, 1);
    fall_sick(here, agent);
}

static void begin_remission(struct weft_lp *here, struct weft_agent *agent, double behind)
{
    const struct person *me = weft_agent_data(agent);
    const double missed = FULL_TREATMENT - me->treatment;
    const double risk = .01 + .99 * missed / (FULL_TREATMENT - LEAST_TREATMENT);
    const double relapses_in = between(agent, -behind, 1 - behind) * RELAPSE_DAYS;
    enter(here, agent, TREATED);
    if (chance(agent, risk) && relapses_in >= 0)
        weft_agent_after(agent, relapses_in, relapse);
    else
        weft_agent_after(agent, (1 - behind) * RELAPSE_DAYS, recover);
}

static void end_treatment(struct weft_lp *here, struct weft_agent *agent)
{
    const struct person *me = weft_agent_data(agent);
    WEFT_OBSERVE(here, ABANDONED, me->treatment < FULL_TREATMENT);
    begin_remission(here, agent, 0);
}

static void begin_treatment(struct weft_lp *here, struct weft_agent *agent, double behind)
{
    struct person *me = weft_agent_data(agent);
    me->treatment = days_of_treatment(agent);
    enter(here, agent, IN_TREATMENT);
    weft_agent_after(agent, (1 - behind) * me->treatment, end_treatment);
}

static double days_to_contact(struct weft_lp *here, struct weft_agent *agent)
{
    const struct params *params = here->params;
    const struct person *me = weft_agent_data(agent);
    return weft_exponential(&agent->random, (me->smear_positive ? 0.5 : 1) / params->contacts);
}

static void make_contact(struct weft_lp *here, struct weft_agent *agent)
{
    struct weft_agent *other = weft_random_agent(here, &agent->random);
    if (((const struct person *)weft_agent_data(other))->stage == HEALTHY) {
        WEFT_OBSERVE(here, INFECTIONS, 1);
        ++*(uint32_t *)here->state;
        begin_infection(here, other, 0);
    }
    weft_agent_after(agent, days_to_contact(here, agent), make_contact);
}

static void diagnose(struct weft_lp *here, struct weft_agent *agent)
{
    weft_agent_after(agent, INFINITY, make_contact);
    begin_treatment(here, agent, 0);
}

static void begin_sickness(struct weft_lp *here, struct weft_agent *agent, double behind)
{
    struct person *me = weft_agent_data(agent);
    const double delay = fmax(0, weft_normal(&agent->random, me->foreign ? 33 : 42, 4));
    WEFT_OBSERVE(here, DELAY, delay);
    me->smear_positive = chance(agent, .22);
    enter(here, agent, SICK);
    weft_agent_after(agent, (1 - behind) * delay, diagnose);
    weft_agent_after(agent, days_to_contact(here, agent), make_contact);
}

static void fall_sick(struct weft_lp *here, struct weft_agent *agent)
{
    const struct person *me = weft_agent_data(agent);
    WEFT_OBSERVE(here, CASES, 1);
    WEFT_OBSERVE(here, MALE, me->male);
    WEFT_OBSERVE(here, FOREIGN, me->foreign);
    begin_sickness(here, agent, 0);
}

/* ---- People */

static void wander(struct weft_lp *here, struct weft_agent *agent)
{
    const struct params *params = here->params;
    weft_agent_move(agent, weft_random_neighbour(here),
                    weft_exponential(&agent->random, params->stay), wander);
}

static void make_healthy(struct weft_lp *here, struct weft_agent *agent,
                         const struct profile *profile)
{
    struct person *me = weft_agent_data(agent);
    const double rank = weft_uniform(&agent->random);
    size_t group = 0;
    while (profile->ages[group] <= rank)
        group++;
    me->born = here->now - YEAR * between(agent, AGE_BOUNDS[group], AGE_BOUNDS[group + 1]);
    me->male = chance(agent, profile->male);
    me->foreign = chance(agent, profile->foreign);
    me->hiv = chance(agent, .0042);
    me->diabetes = chance(agent, .056);
    me->smokes = chance(agent, .241);
    WEFT_OBSERVE(here, HEALTHY, 1);
    weft_agent_after(agent, days_to_death(agent, here->now), die);
    wander(here, agent);
}

static void die(struct weft_lp *here, struct weft_agent *agent)
{
    const struct person *me = weft_agent_data(agent);
    WEFT_OBSERVE(here, me->stage, -1);
    WEFT_OBSERVE(here, DEATHS, 1);
    weft_agent_remove(agent);
    make_healthy(here, weft_agent_add(here, sizeof *me), &CARRIERS);
}

/* The stages get their shares of the numbers in turn. */
static void start(struct weft_lp *here, struct weft_agent *agent, uint32_t number)
{
    static const double in_city[STAGES] = {1529469, 68491, 39, 161, 1840};
    static void (*const begin[STAGES])(struct weft_lp *, struct weft_agent *, double) = {
        NULL, begin_infection, begin_sickness, begin_treatment, begin_remission};
    const struct params *params = here->params;
    size_t stage = HEALTHY;
    for (double rank = (number + 0.5) / params->people * CITY; rank >= in_city[stage]; stage++)
        rank -= in_city[stage];
    make_healthy(here, agent, stage < SICK ? &CARRIERS : &PATIENTS);
    if (stage == TREATED)
        ((struct person *)weft_agent_data(agent))->treatment = days_of_treatment(agent);
    if (stage != HEALTHY)
        begin[stage](here, agent, weft_uniform(&agent->random));
}

static void setup(struct weft_setup *setup)
{
    const struct params *params = setup->params;
    const struct weft_shape grid = {WEFT_HEXAGONS, params->size, params->size, false, 0};
    const struct weft_regions regions = {
        .topology = params->topology ? weft_topology_read(setup, params->topology)
                                     : weft_topology_new(setup, &grid),
        .agents = params->people,
        .agent_size = sizeof(struct person),
        .start = start,
    };
    weft_setup_regions(setup, &regions);
    setup->duration = 7;
}

/* ---- Results */

/* A person's stream stands for all that was drawn from it. */
static void finish(struct weft_lp *here)
{
    uint32_t counts[STAGES] = {0};
    uint64_t checksum = here->random->a;
    WEFT_FOR_AGENTS(here, agent) {
        const struct person *me = weft_agent_data(agent);
        uint64_t born = 0;
        memcpy(&born, &me->born, sizeof born);
        counts[me->stage]++;
        checksum = fold(fold(fold(fold(checksum, agent->id), agent->random.a), born), me->stage);
    }
    WEFT_ROW(here, 0, here->id, counts[HEALTHY], counts[INFECTED], counts[SICK],
             counts[IN_TREATMENT], counts[TREATED], checksum >> 11);
}

static double infections_here(struct weft_lp *here)
{
    return *(const uint32_t *)here->state;
}

/* A stage's count is the sum of its entries and exits, so a sample need not visit anybody. */
static const struct weft_measure measures[MEASURES + 1] = {
    [HEALTHY] = {"healthy", NULL, WEFT_SUM, "people who are not infected", false},
    [INFECTED] = {"infected", NULL, WEFT_SUM, "people with a latent infection", false},
    [SICK] = {"sick", NULL, WEFT_SUM, "people who are infectious", false},
    [IN_TREATMENT] = {"in_treatment", NULL, WEFT_SUM, "people under treatment", false},
    [TREATED] = {"treated", NULL, WEFT_SUM, "people who may still relapse", false},
    [INFECTIONS] = {"infections", NULL, WEFT_COUNT, "infections so far", false},
    [CASES] = {"cases", NULL, WEFT_COUNT, "cases of sickness so far, with relapses", false},
    [RELAPSES] = {"relapses", NULL, WEFT_COUNT, "relapses so far", false},
    [ABANDONED] = {"abandoned", NULL, WEFT_MEAN, "share of treatments that ended early", false},
    [DEATHS] = {"deaths", NULL, WEFT_COUNT, "deaths so far, of any cause", false},
    [DELAY] = {"delay", NULL, WEFT_MEAN, "days from falling sick to diagnosis", false},
    [MALE] = {"male_cases", NULL, WEFT_MEAN, "share of cases that are male", false},
    [FOREIGN] = {"foreign_cases", NULL, WEFT_MEAN, "share of cases that are foreign-born", false},
    [CITY_MAP] = {"city", infections_here, WEFT_MAP, "infections so far in each region", false},
};

WEFT_MODEL(tuberculosis_model) = {
    .name = "tuberculosis",
    .help = "tuberculosis in a city, where every person is an agent\n"
            "Time is in days. Without --until, a run ends at 7.",
    .params =
        (const struct weft_param[]){
            WEFT_INTEGER(struct params, size, 32, 1, 10000, "hexagons along each side of the city"),
            WEFT_FILE(struct params, topology, "regions to use in place of the hexagons"),
            WEFT_INTEGER(struct params, people, 400000, 1, 1e9, "number of people"),
            WEFT_REAL(struct params, stay, 1, 1e-3, 1e9, "mean days between a person's moves"),
            WEFT_REAL(struct params, contacts, 0.23, 0, 1000,
                      "a sick person's contacts a day that are close enough to infect"),
            {0},
        },
    .params_size = sizeof(struct params),
    .tables =
        (const struct weft_table[]){
            {"regions", "region,healthy,infected,sick,in_treatment,treated,checksum",
             "the people of each region at the end, and a checksum of them"},
            {0},
        },
    .measures = measures,
    .state_size = sizeof(uint32_t), /* the infections that happened in the region */
    .setup = setup,
    .finish = finish,
};
