/* A population projection by microsimulation; docs/projection.md states its assumptions.
 *
 * An LP is a region, and holds only counts. A person lives in the payload of the one event that is
 * next in their life, so a region is cheap to save however many live there. */
#include "projection/projection.h"

#include <math.h>

enum { ARRIVAL, DEPARTURE, CHILDBIRTH, DEATH };

/* All that the ledger needs to know of someone. */
struct identity {
    double born;
    enum weft_sex sex;
};

/* Both times are drawn ahead. `dies` is at most the end of the run, and `gives_birth` at most
 * `dies`. No rate depends on the region, so they stay valid across a move. */
struct person {
    struct identity is;
    double dies, gives_birth;
};

static const struct weft_param parameters[] = {
    WEFT_FILE(struct projection, population,
              "counts by year, sex and age, as CSV or HMD; illustrative if not given"),
    WEFT_FILE(struct projection, mortality,
              "death rates as CSV, HMD or SOCSIM, or FEMALES,MALES for a file of each sex; "
              "illustrative if not given"),
    WEFT_FILE(struct projection, fertility,
              "birth rates by mother's age, as CSV, HFD or SOCSIM; illustrative if not given"),
    WEFT_INTEGER(struct projection, start, 2020, 0, 9999, "first calendar year"),
    WEFT_INTEGER(struct projection, persons, 500000, 1, 1e9,
                 "size of the sample at the start; results are scaled to the population"),
    WEFT_INTEGER(struct projection, regions, 64, 1, 100000, "number of regions"),
    WEFT_REAL(struct projection, move_rate, 0.05, 0, 100,
              "moves to another region for each person-year"),
    WEFT_REAL(struct projection, sex_ratio, 1.05, 0, 100, "male births for each female birth"),
    WEFT_INTEGER(struct projection, age_group, 5, 1, 10, "years in an age group of pyramid.csv"),
    {0},
};

static void note_illustrative(struct weft_setup *setup, const struct projection *params)
{
    if (params->population && params->mortality && params->fertility)
        return;
    weft_setup_note(setup,
                    "built-in illustrative data, of no real country, stand in for the files not "
                    "given:%s%s%s",
                    params->population ? "" : " population=",
                    params->mortality ? "" : " mortality=", params->fertility ? "" : " fertility=");
}

static void setup(struct weft_setup *setup)
{
    struct projection *params = setup->params;
    setup->lps = params->regions;
    setup->start = params->start;
    setup->duration = 30;
    setup->every = 1;
    params->until = weft_setup_until(setup);

    params->pyramid = params->population
                          ? weft_pyramid_read(setup, params->population, params->start)
                          : weft_illustrative_pyramid(setup);
    params->death_rates = params->mortality
                              ? weft_rates_read(setup, params->mortality, WEFT_MORTALITY)
                              : weft_illustrative_mortality(setup);
    params->birth_rates = params->fertility
                              ? weft_rates_read(setup, params->fertility, WEFT_FERTILITY)
                              : weft_illustrative_fertility(setup);
    note_illustrative(setup, params);
    weft_setup_census(setup, &projection_census);
}

/* A death at the end of the run or later never happens, and such events would be most of the
 * memory. One is enough to show that the run has not drained. */
static void send_death(struct weft_lp *lp, const struct person *person)
{
    const struct projection *params = lp->params;
    struct region *region = lp->state;
    if (person->dies >= params->until) {
        if (region->has_survivor)
            return;
        region->has_survivor = true;
    }
    weft_send_at(lp, lp->id, person->dies, 0, DEATH, &person->is, sizeof person->is);
}

/* A move is announced to both regions now, years ahead, so that it seldom finds the destination
 * already past it. The draws do not depend on which event comes first, so a longer run begins as a
 * shorter one does. */
static void send_next_event(struct weft_lp *lp, const struct person *person)
{
    const struct projection *params = lp->params;
    if (lp->lps > 1 && params->move_rate > 0) {
        const double moves = lp->now + weft_exponential(lp->random, 1 / params->move_rate);
        const uint32_t to = (lp->id + 1 + weft_index(lp->random, lp->lps - 1)) % lp->lps;
        if (moves < person->gives_birth) {
            weft_send_at(lp, lp->id, moves, 0, DEPARTURE, &person->is, sizeof person->is);
            weft_send_at(lp, to, moves, 0, ARRIVAL, person, sizeof *person);
            return;
        }
    }
    if (person->gives_birth < person->dies)
        weft_send_at(lp, lp->id, person->gives_birth, 0, CHILDBIRTH, person, sizeof *person);
    else
        send_death(lp, person);
}

/* The time of death, if no birth comes before it. */
static double next_childbirth(struct weft_lp *lp, const struct person *person)
{
    const struct projection *params = lp->params;
    if (person->is.sex == WEFT_MALE)
        return person->dies;
    return weft_rates_next(params->birth_rates, lp->random, WEFT_FEMALE, person->is.born, lp->now,
                           person->dies);
}

static void begin_life(struct weft_lp *lp, enum weft_sex sex, double born)
{
    const struct projection *params = lp->params;
    struct region *region = lp->state;
    struct person person = {.is = {born, sex}};
    person.dies =
        weft_rates_next(params->death_rates, lp->random, sex, born, lp->now, params->until);
    person.gives_birth = next_childbirth(lp, &person);
    region->residents++;
    send_next_event(lp, &person);
}

/* A stratified sample: the population is cut into equal shares, one person is drawn from each, and
 * they are dealt to the regions in turn. */
static void init(struct weft_lp *lp)
{
    const struct projection *params = lp->params;
    struct region *region = lp->state;
    const double eve = lp->now - 1e-6; /* the starting population is born before the start */
    region->ledger = weft_ledger_new(lp);
    for (uint32_t k = lp->id; k < params->persons; k += lp->lps) {
        enum weft_sex sex = WEFT_FEMALE;
        const double share = (k + weft_uniform(lp->random)) / params->persons;
        const double age = weft_pyramid_age(params->pyramid, share, &sex);
        const double born = fmin(lp->now - age, eve);
        weft_ledger_settle(region->ledger, sex, born, lp->now);
        begin_life(lp, sex, born);
    }
}

static void give_birth(struct weft_lp *lp, struct person mother)
{
    const struct projection *params = lp->params;
    struct region *region = lp->state;
    const bool girl = weft_uniform(lp->random) * (1 + params->sex_ratio) < 1;
    const enum weft_sex sex = girl ? WEFT_FEMALE : WEFT_MALE;
    region->births++;
    weft_ledger_birth(region->ledger, mother.is.born, lp->now);
    weft_ledger_enter(region->ledger, sex, lp->now, lp->now);
    begin_life(lp, sex, lp->now);

    mother.gives_birth = next_childbirth(lp, &mother);
    send_next_event(lp, &mother);
}

static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    struct region *region = lp->state;
    const struct identity *who = event->data; /* a person begins with one */
    switch (event->type) {
    case ARRIVAL:
        region->residents++;
        region->arrivals++;
        weft_ledger_enter(region->ledger, who->sex, who->born, lp->now);
        send_next_event(lp, event->data);
        break;
    case DEPARTURE:
        region->residents--;
        region->departures++;
        weft_ledger_leave(region->ledger, who->sex, who->born, lp->now);
        break;
    case CHILDBIRTH:
        give_birth(lp, *(const struct person *)event->data);
        break;
    default:
        region->residents--;
        region->deaths++;
        weft_ledger_death(region->ledger, who->sex, who->born, lp->now);
    }
}

WEFT_MODEL(projection_model) = {
    .name = "projection",
    .help = "a population projection: persons are born, give birth, move and die\n"
            "Model time is the calendar year, and a run lasts 30 years unless --until says "
            "otherwise.\nWithout files it uses illustrative data that describe no real country.",
    .params = parameters,
    .params_size = sizeof(struct projection),
    .tables = projection_tables,
    .measures = projection_measures,
    .state_size = sizeof(struct region),
    .setup = setup,
    .init = init,
    .handle = handle,
    .finish = projection_write_region,
};
