#include "abm/society/schedules.h"

#include <string.h>

#include "abm/demography/labels.h"
#include "abm/demography/rates.h"
#include "abm/demography/strata.h"
#include "abm/society/cells.h"
#include "abm/society/factors.h"
#include "abm/society/invented.h"
#include "abm/society/spacing.h"
#include "abm/society/tables.h"

/* A birth, a death, leaving home, and the ways to another marital or economic status. */
enum { MOST_RISKS = 3 + STATUSES + OCCUPATIONS };

static bool differ(const struct weft_rates *a, const struct weft_rates *b)
{
    return !rates_same(a, b, WEFT_FEMALE) || !rates_same(a, b, WEFT_MALE);
}

static void read_strata(struct weft_setup *setup, const char *path, enum weft_rates_kind kind,
                        struct schedules *schedules)
{
    const bool is_deaths = kind == WEFT_MORTALITY;
    const struct strata *strata = path ? strata_read(setup, path, kind) : NULL;
    const struct weft_rates *for_all = NULL;
    if (!strata)
        for_all = (is_deaths ? weft_illustrative_mortality : weft_illustrative_fertility)(setup);
    for (enum weft_marital status = WEFT_SINGLE; status <= WEFT_WIDOWED; status++) {
        const struct weft_rates **rates =
            (is_deaths ? schedules->deaths : schedules->births)[status];
        for (uint32_t parity = 0; parity < PARITIES; parity++) {
            rates[parity] = strata ? strata_rates(strata, status, parity) : for_all;
            if (parity >= schedules->parities && differ(rates[parity], rates[parity - 1]))
                schedules->parities = parity + 1;
        }
    }
}

/* Widowhood follows from deaths, and a cohabitation ends under either name. */
static bool can_become(size_t from, size_t to)
{
    if (from == WEFT_MARRIED)
        return to == WEFT_DIVORCED;
    if (from == WEFT_COHABITING)
        return to == WEFT_MARRIED || to == WEFT_SINGLE || to == WEFT_DIVORCED;
    return is_partnered((uint32_t)to);
}

static void read_marital(struct weft_setup *setup, const char *path, struct schedules *schedules)
{
    const char *words[STATUSES];
    bool allowed[STATUSES * STATUSES], has_mens = false;
    for (size_t i = 0; i < sizeof allowed / sizeof *allowed; i++) {
        words[i % STATUSES] = marital_name(i % STATUSES);
        allowed[i] = can_become(i / STATUSES, i % STATUSES);
    }
    const struct weft_rates *const *rates = transitions_read(setup, path, words, STATUSES, allowed);
    for (size_t i = 0; i < sizeof allowed / sizeof *allowed; i++) {
        if (!rates[i])
            continue;
        const struct weft_rates *womens = rates_join(setup, rates[i], NULL);
        schedules->marital[i / STATUSES][i % STATUSES] = womens;
        has_mens |= !rates_same(rates[i], womens, WEFT_MALE) &&
                    rates_grid(rates[i], WEFT_MALE).rates[WEFT_MALE] !=
                        rates_grid(rates[i], WEFT_FEMALE).rates[WEFT_FEMALE];
    }
    if (has_mens)
        weft_setup_note(setup, "%s: unions begin and end at women's rates; men's are not used",
                        path);
}

static void read_economic(struct weft_setup *setup, const char *path, struct schedules *schedules)
{
    bool allowed[OCCUPATIONS * OCCUPATIONS];
    for (size_t i = 0; i < sizeof allowed / sizeof *allowed; i++)
        allowed[i] = i / OCCUPATIONS != i % OCCUPATIONS;
    memcpy((void *)schedules->economic,
           (const void *)transitions_read(setup, path, economic_words, OCCUPATIONS, allowed),
           sizeof schedules->economic);
}

/* Between two rows the weight follows a straight line, and beyond them all it is 0. */
static void read_preference(struct weft_setup *setup, const char *path, double *weights)
{
    enum { GAP, WEIGHT };
    const struct weft_input *input =
        weft_input_read(setup, path, "gap|age_gap|age_difference,weight");
    bool is_given[GAPS] = {0};
    double highest = 0;
    for (size_t row = 0; row < weft_input_rows(input); row++) {
        const double gap = cell_number(input, row, GAP, "gap", -WIDEST_GAP, WIDEST_GAP);
        const size_t at = (size_t)(gap + WIDEST_GAP);
        if (gap != floor(gap) || is_given[at])
            weft_input_reject(input, row, "the gap is %g; give whole years, each once", gap);
        is_given[at] = true;
        weights[at] = cell_number(input, row, WEIGHT, "weight", 0, 1e15);
        highest = fmax(highest, weights[at]);
    }
    if (highest == 0)
        weft_input_reject(input, 0, "every weight is 0; give one above that");
    for (size_t at = 0, last = GAPS; at < GAPS; at++) {
        if (!is_given[at])
            continue;
        weights[at] /= highest;
        for (size_t i = last + 1; i < at; i++)
            weights[i] = weights[last] +
                         (weights[at] - weights[last]) * (double)(i - last) / (double)(at - last);
        last = at;
    }
}

void schedules_read(struct weft_setup *setup, struct schedules *schedules,
                    const struct factors *factors)
{
    const struct weft_demography *params = setup->params;
    schedules->parities = 1;
    read_strata(setup, params->fertility, WEFT_FERTILITY, schedules);
    spacing_correct(setup, schedules, factors_expect(factors, WEFT_BIRTH, WEFT_FEMALE, 0));
    read_strata(setup, params->mortality, WEFT_MORTALITY, schedules);
    if (params->marital_rates)
        read_marital(setup, params->marital_rates, schedules);
    else
        invented_marital(setup, schedules);
    if (params->economic_rates)
        read_economic(setup, params->economic_rates, schedules);
    else
        invented_economic(setup, schedules);
    if (params->age_preference)
        read_preference(setup, params->age_preference, schedules->preference);
    else
        invented_preference(schedules->preference);
    schedules->leaving_home = params->leaving_home
                                  ? weft_rates_read(setup, params->leaving_home, WEFT_OTHER_RATES)
                                  : invented_leaving_home(setup);
}

static uint32_t event_toward(uint32_t status)
{
    if (!is_partnered(status))
        return WEFT_SEPARATION;
    return status == WEFT_MARRIED ? WEFT_MARRIAGE : WEFT_COHABITATION;
}

/* Fills in `to` and `rates` of MOST_RISKS risks. */
static void list_risks(const struct schedules *schedules, uint32_t parity, uint32_t marital,
                       uint32_t economic, struct weft_risk *risk)
{
    *risk++ = (struct weft_risk){.to = WEFT_BIRTH, .rates = schedules->births[marital][parity]};
    *risk++ = (struct weft_risk){.to = WEFT_DEATH, .rates = schedules->deaths[marital][parity]};
    *risk++ = (struct weft_risk){.to = WEFT_LEAVING_HOME,
                                 .rates = is_partnered(marital) ? NULL : schedules->leaving_home};
    for (uint32_t to = 0; to < STATUSES; to++)
        *risk++ =
            (struct weft_risk){.to = event_toward(to), .rates = schedules->marital[marital][to]};
    for (uint32_t to = 0; to < OCCUPATIONS; to++)
        *risk++ = (struct weft_risk){.to = WEFT_TO_DEPENDENT + to,
                                     .rates = schedules->economic[economic][to]};
}

const struct weft_diagram *schedules_join(struct weft_setup *setup, const struct society *society)
{
    const uint32_t states = person_state(society->schedules.parities, 0, 0);
    const size_t count = (size_t)states * MOST_RISKS;
    struct weft_risk *risks = weft_setup_alloc(setup, count * sizeof *risks);
    for (uint32_t state = 0; state < states; state++)
        list_risks(&society->schedules, state / OCCUPATIONS / STATUSES,
                   state / OCCUPATIONS % STATUSES, state % OCCUPATIONS,
                   &risks[(size_t)state * MOST_RISKS]);
    for (size_t i = 0; i < count; i++) {
        risks[i].from = (uint32_t)(i / MOST_RISKS);
        risks[i].most = factors_most(society, risks[i].to);
    }
    return weft_diagram_new(setup, states, risks, count);
}
