#include "abm/demography/strata.h"

#include "abm/demography/labels.h"
#include "abm/demography/rates.h"
#include "abm/demography/rates_file.h"

enum { STRATA = STATUSES * PARITIES, ZERO = STATUSES };

struct strata {
    const struct weft_rates *rates[STRATA];
};

/* A status, and the one that stands in for it, which comes earlier in the list. */
struct fallback {
    enum weft_marital status;
    uint32_t stand_in;
};

static const struct fallback tidy_rules[STATUSES] = {
    {WEFT_SINGLE, ZERO},         {WEFT_DIVORCED, WEFT_SINGLE},    {WEFT_WIDOWED, WEFT_DIVORCED},
    {WEFT_MARRIED, WEFT_SINGLE}, {WEFT_COHABITING, WEFT_MARRIED},
};
static const struct fallback socsim_birth_rules[STATUSES] = {
    {WEFT_SINGLE, ZERO},  {WEFT_DIVORCED, WEFT_SINGLE},    {WEFT_WIDOWED, WEFT_DIVORCED},
    {WEFT_MARRIED, ZERO}, {WEFT_COHABITING, WEFT_MARRIED},
};
static const struct fallback socsim_death_rules[STATUSES] = {
    {WEFT_SINGLE, ZERO},          {WEFT_DIVORCED, WEFT_SINGLE},    {WEFT_WIDOWED, WEFT_DIVORCED},
    {WEFT_MARRIED, WEFT_WIDOWED}, {WEFT_COHABITING, WEFT_MARRIED},
};

static size_t sexes_of(enum weft_rates_kind kind)
{
    return kind == WEFT_FERTILITY ? 1 : SEXES;
}

/* NULL if there is none among the `count`. */
static const struct given *first_given(const struct given *given, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (given[i].rates)
            return &given[i];
    return NULL;
}

static struct rates_file read_file(struct weft_setup *setup, const char *path,
                                   enum weft_rates_kind kind)
{
    if ((size_t)kind > WEFT_OTHER_RATES)
        weft_setup_reject(setup, "%d is not a kind of rates; give a weft_rates_kind", (int)kind);
    const struct request request = {.content = (enum content)kind};
    const struct rates_file file = rates_file_read(setup, path, &request, STRATA);
    for (size_t sex = 0; sex < sexes_of(kind); sex++) {
        const struct records *records = file.files.of[sex];
        if (!first_given(file.given[sex], STRATA))
            source_reject(&records->source, records->items[0].line,
                          "there are no rows for %s; add them, or name their file too, after a "
                          "comma",
                          sex_name(sex));
    }
    return file;
}

const struct weft_rates *weft_rates_read(struct weft_setup *setup, const char *path,
                                         enum weft_rates_kind kind)
{
    const struct rates_file file = read_file(setup, path, kind);
    for (size_t sex = 0; sex < sexes_of(kind); sex++) {
        const struct given *given = file.given[sex];
        for (size_t i = 1; i < STRATA; i++)
            if (given[i].rates &&
                !(given->rates && rates_same(given->rates, given[i].rates, (enum weft_sex)sex)))
                source_reject(&file.files.of[sex]->source, given[i].line,
                              "the rates differ by %s, which this model does not follow; give "
                              "one set of rates for all %s",
                              i % PARITIES > 0 ? "parity" : "marital status", sex_name(sex));
    }
    return rates_join(setup, file.given[WEFT_FEMALE]->rates, file.given[WEFT_MALE]->rates);
}

/* One sex of a file, while its gaps are filled. */
struct filling {
    const struct records *records;
    enum weft_rates_kind kind;
    size_t sex;
    struct given *given;
};

static void report_zero(const struct filling *filling, enum weft_marital status)
{
    const struct source *source = &filling->records->source;
    if (filling->kind == WEFT_MORTALITY)
        source_reject(source, first_given(filling->given, STRATA)->line,
                      "there are no death rates for %s %s; add them", marital_name(status),
                      sex_name(filling->sex));
    weft_setup_note(source->setup, "%s has no rates for %s %s at parity 0; they are taken as 0",
                    source->path, marital_name(status), sex_name(filling->sex));
}

/* In SOCSIM a stand-in gives only its rates at parity 0, which then hold for higher ones. */
static void fill_status(const struct filling *filling, struct fallback rule)
{
    struct given *own = &filling->given[stratum_of(rule.status, 0)];
    const struct given *first = first_given(own, PARITIES);
    const bool is_socsim = filling->records->is_socsim;
    if (!is_socsim && first && first != own)
        source_reject(&filling->records->source, first->line,
                      "the rates begin at parity %d; add those for parity 0, which is before the "
                      "first birth",
                      (int)(first - own));
    if (!own->rates && rule.stand_in == ZERO) {
        report_zero(filling, rule.status);
    } else if (!own->rates) {
        const struct given *other = &filling->given[stratum_of(rule.stand_in, 0)];
        for (size_t parity = 0; parity < (is_socsim ? 1 : PARITIES); parity++)
            own[parity] = other[parity];
    }
    for (size_t parity = 1; parity < PARITIES; parity++)
        if (!own[parity].rates)
            own[parity] = own[parity - 1];
}

const struct strata *strata_read(struct weft_setup *setup, const char *path,
                                 enum weft_rates_kind kind)
{
    const struct rates_file file = read_file(setup, path, kind);
    for (size_t sex = 0; sex < sexes_of(kind); sex++) {
        const struct filling filling = {file.files.of[sex], kind, sex, file.given[sex]};
        const struct fallback *rules = tidy_rules;
        if (filling.records->is_socsim)
            rules = kind == WEFT_FERTILITY ? socsim_birth_rules : socsim_death_rules;
        for (size_t i = 0; i < STATUSES; i++)
            fill_status(&filling, rules[i]);
    }
    struct strata *strata = weft_setup_alloc(setup, sizeof *strata);
    for (size_t i = 0; i < STRATA; i++)
        strata->rates[i] =
            rates_join(setup, file.given[WEFT_FEMALE][i].rates, file.given[WEFT_MALE][i].rates);
    return strata;
}

const struct weft_rates *strata_rates(const struct strata *strata, enum weft_marital marital,
                                      uint32_t parity)
{
    return strata->rates[stratum_of(marital, parity)];
}

const struct weft_rates *const *transitions_read(struct weft_setup *setup, const char *path,
                                                 const char *const *states, size_t count,
                                                 const bool *allowed)
{
    const struct request request = {CONTENT_TRANSITIONS, states, count};
    const size_t pairs = count * count;
    const struct rates_file file = rates_file_read(setup, path, &request, pairs);
    const struct weft_rates **rates = (const struct weft_rates **)weft_setup_alloc(
        setup, pairs * sizeof(const struct weft_rates *));
    for (size_t i = 0; i < pairs; i++) {
        const struct weft_rates *females = file.given[WEFT_FEMALE][i].rates;
        const struct weft_rates *males = file.given[WEFT_MALE][i].rates;
        rates[i] = females || males ? rates_join(setup, females, males) : NULL;
        const size_t sex = females ? WEFT_FEMALE : WEFT_MALE;
        if (rates[i] && allowed && !allowed[i])
            source_reject(&file.files.of[sex]->source, file.given[sex][i].line,
                          "the model has no rate from %s to %s; remove these rows",
                          states[i / count], states[i % count]);
    }
    return rates;
}
