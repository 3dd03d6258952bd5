#include "abm/society/factors.h"

#include "abm/demography/labels.h"
#include "abm/society/cells.h"
#include "abm/society/family.h"
#include "abm/society/tables.h"

/* The first five are the person's economic status. */
enum situation {
    PARTNERED = OCCUPATIONS,
    YOUNG_CHILD,
    SCHOOL_CHILD,
    JOBLESS,
    PENSIONERS,
    ALONE,
    ALWAYS,
    SITUATIONS
};

static const char *const situation_words[SITUATIONS] = {
    "dependent",   "in_education", "employed", "unemployed", "retired", "partnered",
    "young_child", "school_child", "jobless",  "pensioners", "alone",   "always",
};

enum { MOST_FACTOR = 100 };

/* One event's. */
struct rules {
    uint32_t situations[SEXES]; /* a bit for each that has a factor */
    double factors[SEXES][SITUATIONS];
    double scale, most;
};

struct factors {
    struct rules of[LIFE_EVENTS];
};

static void add_rule(struct rules *rules, size_t sex, size_t situation, double factor)
{
    rules->situations[sex] |= 1U << situation;
    rules->factors[sex][situation] = factor;
}

static void add_illustrative(struct factors *factors, const struct weft_demography *params)
{
    for (size_t sex = 0; sex < SEXES; sex++) {
        for (size_t event = WEFT_MIGRATION; event <= WEFT_EMIGRATION; event++) {
            add_rule(&factors->of[event], sex, JOBLESS, 1.8);
            add_rule(&factors->of[event], sex, SCHOOL_CHILD, 0.7);
            add_rule(&factors->of[event], sex, PENSIONERS, 0.4);
        }
    }
    if (params->economic_rates)
        return;
    add_rule(&factors->of[WEFT_TO_DEPENDENT], WEFT_FEMALE, YOUNG_CHILD, 3);
    add_rule(&factors->of[WEFT_TO_EMPLOYED], WEFT_FEMALE, YOUNG_CHILD, 0.6);
}

/* Calibration would cancel such a factor. One for a single sex still decides who moves. */
static bool scales_all_moves(const struct factors *factors, size_t event)
{
    const struct rules *rules = &factors->of[event];
    return (event == WEFT_MIGRATION || event == WEFT_EMIGRATION) &&
           (rules->situations[WEFT_FEMALE] & rules->situations[WEFT_MALE]) >> ALWAYS & 1 &&
           rules->factors[WEFT_FEMALE][ALWAYS] == rules->factors[WEFT_MALE][ALWAYS];
}

static void add_file(struct weft_setup *setup, struct factors *factors, const char *path)
{
    enum { EVENT, SITUATION, SEX, FACTOR };
    const struct weft_input *input =
        weft_input_read(setup, path, "event,situation,sex|gender?,factor");
    for (size_t row = 0; row < weft_input_rows(input); row++) {
        const size_t event = label_word(input, row, EVENT, "event", event_words, LIFE_EVENTS);
        const size_t situation =
            label_word(input, row, SITUATION, "situation", situation_words, SITUATIONS);
        const enum record_sex only =
            cell_is_blank(input, row, SEX) ? RECORD_BOTH : cell_sex(input, row, SEX);
        const double factor = cell_number(input, row, FACTOR, "factor", 0, MOST_FACTOR);
        for (size_t sex = 0; sex < SEXES; sex++) {
            if (only != RECORD_BOTH && only != sex)
                continue;
            if (factors->of[event].situations[sex] >> situation & 1)
                weft_input_reject(input, row, "%s has a factor for %s already; remove one",
                                  event_words[event], situation_words[situation]);
            add_rule(&factors->of[event], sex, situation, factor);
        }
        if (scales_all_moves(factors, event))
            weft_input_reject(input, row,
                              "factors decide who moves and not how many, so this one would change "
                              "nothing; set %s= or migration_rates= instead",
                              event_words[event]);
    }
}

/* Nobody has two economic statuses, so only the highest of those counts. */
static double highest_product(const struct rules *rules, size_t sex)
{
    double of_status = 1, product = 1;
    for (size_t i = 0; i < SITUATIONS; i++) {
        const double factor = rules->situations[sex] >> i & 1 ? rules->factors[sex][i] : 1;
        if (i < OCCUPATIONS)
            of_status = fmax(of_status, factor);
        else
            product *= fmax(1, factor);
    }
    return of_status * product;
}

struct factors *factors_read(struct weft_setup *setup)
{
    const struct weft_demography *params = setup->params;
    struct factors *factors = weft_setup_alloc(setup, sizeof *factors);
    if (params->factors)
        add_file(setup, factors, params->factors);
    else
        add_illustrative(factors, params);
    for (size_t event = 0; event < LIFE_EVENTS; event++) {
        struct rules *rules = &factors->of[event];
        rules->scale = 1;
        rules->most = fmax(highest_product(rules, WEFT_FEMALE), highest_product(rules, WEFT_MALE));
        if (rules->most > MOST_FACTOR)
            weft_setup_reject(setup,
                              "%s: the factors for %s multiply to %g; keep that to %d at most",
                              params->factors, event_words[event], rules->most, MOST_FACTOR);
    }
    return factors;
}

static uint32_t bit(bool holds, uint32_t situation)
{
    return (uint32_t)holds << situation;
}

static uint32_t situations_of(const struct weft_person *persons, uint32_t size,
                              const struct weft_person *person, double now)
{
    uint32_t found = bit(true, ALWAYS) | bit(true, person->economic) |
                     bit(person->partner, PARTNERED) | bit(size == 1, ALONE);
    uint32_t statuses = 0;
    for (uint32_t i = 0; i < size; i++) {
        const double age = now - persons[i].born;
        statuses |= bit(true, persons[i].economic);
        found |= bit(age < SCHOOL_AGE && is_child_of(&persons[i], person), YOUNG_CHILD) |
                 bit(age >= SCHOOL_AGE && age < ADULT_AGE, SCHOOL_CHILD);
    }
    if (statuses >> WEFT_EMPLOYED & 1)
        return found;
    if (statuses >> WEFT_UNEMPLOYED & 1)
        return found | bit(true, JOBLESS);
    return found | bit(statuses >> WEFT_RETIRED & 1, PENSIONERS);
}

double factors_apply(const struct factors *factors, enum weft_life_event event,
                     const struct weft_person *persons, uint32_t size,
                     const struct weft_person *person, double now)
{
    const struct rules *rules = &factors->of[event];
    double factor = rules->scale;
    uint32_t left = rules->situations[person->sex];
    if (left)
        left &= situations_of(persons, size, person, now);
    for (; left; left &= left - 1)
        factor *= rules->factors[person->sex][__builtin_ctz(left)];
    return factor;
}

double factors_expect(const struct factors *factors, enum weft_life_event event, enum weft_sex sex,
                      double young_child)
{
    const uint32_t situations = factors->of[event].situations[sex];
    const double *given = factors->of[event].factors[sex];
    return (situations >> ALWAYS & 1 ? given[ALWAYS] : 1) *
           (situations >> YOUNG_CHILD & 1 ? 1 + young_child * (given[YOUNG_CHILD] - 1) : 1);
}

void factors_calibrate(struct weft_setup *setup, struct factors *factors, const struct roll *roll)
{
    const struct weft_demography *params = setup->params;
    for (enum weft_life_event event = WEFT_MIGRATION; event <= WEFT_EMIGRATION; event++) {
        double sum = 0;
        for (uint32_t i = 0; i < roll->family_count; i++) {
            const struct weft_person *persons = &roll->persons[roll->families[i].first];
            const uint32_t size = roll->families[i].size;
            sum += factors_apply(factors, event, persons, size, family_head(persons, size),
                                 setup->start);
        }
        if (sum > 0) {
            factors->of[event].scale = roll->family_count / sum;
            factors->of[event].most *= factors->of[event].scale;
        }
        if (factors->of[event].most > MOST_FACTOR)
            weft_setup_reject(setup,
                              "%s: scaled to a mean of 1, the factors for %s reach %g; bring them "
                              "closer to 1, so that this is %d at most",
                              params->factors, event_words[event], factors->of[event].most,
                              MOST_FACTOR);
    }
}

double factors_most(const struct society *society, enum weft_life_event event)
{
    return society->factors->of[event].most * component_of(&society->components, event)->most;
}
