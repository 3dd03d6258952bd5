#include "tests/fuzz/rates.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include <weft/rates.h>

#include "abm/demography/strata.h"

static void use_rates(const struct weft_rates *rates)
{
    struct weft_random random = weft_random_stream(1, 0);
    for (enum weft_sex sex = WEFT_FEMALE; sex <= WEFT_MALE; sex++) {
        for (int age = 0; age < 120; age += 29) {
            const double rate = weft_rates_at(rates, sex, age, FUZZ_START);
            MUST(rate >= 0 && isfinite(rate));
            MUST(weft_rates_next(rates, &random, sex, FUZZ_START - age, FUZZ_START, INFINITY) >=
                 FUZZ_START);
        }
    }
}

static void read_kind(struct weft_setup *setup, const char *name, const char *paths,
                      enum weft_rates_kind kind)
{
    if (!strstr(name, "strata")) {
        use_rates(weft_rates_read(setup, paths, kind));
        return;
    }
    const struct strata *strata = strata_read(setup, paths, kind);
    for (enum weft_marital marital = WEFT_SINGLE; marital <= WEFT_WIDOWED; marital++)
        use_rates(strata_rates(strata, marital, marital));
}

static void read_transitions(struct weft_setup *setup, const char *paths)
{
    static const char *const states[] = {"well", "ill", "in_care"};
    const size_t count = sizeof states / sizeof *states;
    const struct weft_rates *const *rates = transitions_read(setup, paths, states, count, NULL);
    for (size_t i = 0; i < count * count; i++)
        if (rates[i])
            use_rates(rates[i]);
}

static void read_population(struct weft_setup *setup, const char *paths)
{
    const struct weft_pyramid *pyramid = weft_pyramid_read(setup, paths, FUZZ_START);
    MUST(weft_pyramid_total(pyramid) > 0 && isfinite(weft_pyramid_total(pyramid)));
    for (int quarter = 0; quarter <= 4; quarter++) {
        enum weft_sex sex = WEFT_FEMALE;
        const double age = weft_pyramid_age(pyramid, quarter / 4.0, &sex);
        MUST(age >= 0 && isfinite(age) && sex <= WEFT_MALE);
    }
}

void read_rates(struct weft_setup *setup, const struct input *input)
{
    const struct file *files = input->files;
    char paths[2 * FUZZ_PATH];
    snprintf(paths, sizeof paths, "%s%s%s", files[0].path, input->count > 1 ? "," : "",
             files[1].path);
    if (*files->name == 'm')
        read_kind(setup, files->name, paths, WEFT_MORTALITY);
    else if (*files->name == 'f')
        read_kind(setup, files->name, paths, WEFT_FERTILITY);
    else if (*files->name == 'o')
        read_kind(setup, files->name, paths, WEFT_OTHER_RATES);
    else if (*files->name == 't')
        read_transitions(setup, paths);
    else if (*files->name == 'p')
        read_population(setup, paths);
}
