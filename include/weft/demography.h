/* Individuals in families in regions, in continuous time: the parts of the `demography` model.
 *
 * This is the whole of such a model, with one component changed:
 *
 *     static double fewer(const struct weft_lp *here, const struct weft_family *family,
 *                         const struct weft_person *mother, enum weft_life_event event)
 *     {
 *         return mother->economic == WEFT_IN_EDUCATION ? 0.2 : 1;
 *     }
 *
 *     static void setup(struct weft_setup *setup)
 *     {
 *         weft_setup_demography(setup, &(struct weft_components){.fertility = {fewer, 1}});
 *     }
 *
 *     WEFT_MODEL(mine) = {
 *         .name = "mine",
 *         .params = (const struct weft_param[]){WEFT_DEMOGRAPHY_PARAMS, {0}},
 *         .params_size = sizeof(struct weft_demography),
 *         .setup = setup,
 *         WEFT_DEMOGRAPHY,
 *     };
 *
 * A family is an agent. Workplaces are the LPs after the regions. The functions that a model gives
 * run inside events, and only read what they are shown. docs/demography.md is the guide. */
#ifndef WEFT_DEMOGRAPHY_H
#define WEFT_DEMOGRAPHY_H

#include <weft/agents.h>
#include <weft/demography_params.h>
#include <weft/rates.h>

enum weft_marital { WEFT_SINGLE, WEFT_COHABITING, WEFT_MARRIED, WEFT_DIVORCED, WEFT_WIDOWED };

enum weft_economic {
    WEFT_DEPENDENT,
    WEFT_IN_EDUCATION,
    WEFT_EMPLOYED,
    WEFT_UNEMPLOYED,
    WEFT_RETIRED
};

/* Persons are named by ids, and 0 is nobody, or unknown. Times are calendar years. */
struct weft_person {
    double born;
    double next_;
    uint32_t id, mother, father, partner;
    uint32_t grandparents[4];
    float last_birth;        /* a woman's age at it; minus infinity before the first */
    uint32_t wage;           /* cents a year, as the workplace last set it */
    uint32_t workplace : 28; /* its LP, or 0 */
    uint32_t former_ : 3, leaves_ : 1;
    uint8_t sex;      /* a weft_sex */
    uint8_t marital;  /* a weft_marital */
    uint8_t economic; /* a weft_economic */
    uint8_t parity;
};

/* Those who live together. Partners always do. */
struct weft_family {
    int64_t savings; /* in cents */
    int64_t spent_;
    double settled_, next_;
    struct weft_handle relatives; /* the family that it sends money to */
    uint32_t size;
    struct weft_person persons[];
};

/* The person at risk is the mother for a birth, the woman for a union, and the oldest member for
 * the last three, which befall the whole family. */
enum weft_life_event {
    WEFT_BIRTH,
    WEFT_DEATH,
    WEFT_TO_DEPENDENT,
    WEFT_TO_IN_EDUCATION,
    WEFT_TO_EMPLOYED,
    WEFT_TO_UNEMPLOYED,
    WEFT_TO_RETIRED,
    WEFT_LEAVING_HOME,
    WEFT_COHABITATION,
    WEFT_MARRIAGE,
    WEFT_SEPARATION,
    WEFT_MIGRATION,
    WEFT_EMIGRATION,
    WEFT_REMITTANCE
};

/* Multiplies the rates of its events. The factor may depend on anything, the time included.
 * With birth spacing, a factor for births has a little less effect than its value. */
struct weft_component {
    double (*factor)(const struct weft_lp *here, const struct weft_family *family,
                     const struct weft_person *person, enum weft_life_event event);
    /* A factor above it fails the run, and a needlessly high one slows it. It is 1 unless set. */
    double most;
};

/* All may be left out. */
struct weft_components {
    struct weft_component fertility, mortality, economic;
    struct weft_component marital;   /* with leaving home */
    struct weft_component migration; /* with emigration and remittances */

    /* From 0 to 1, in place of the preference by age. Close kin are never offered. */
    double (*preference)(const struct weft_lp *here, const struct weft_person *woman,
                         const struct weft_person *man);

    /* The region that a family moves to, in place of `drawn`. In both, WEFT_NOWHERE means that it
     * stays. */
    uint32_t (*destination)(const struct weft_lp *here, const struct weft_family *family,
                            uint32_t drawn);

    /* Cents a year. It runs in the workplace, on each payday. */
    uint32_t (*wage)(const struct weft_lp *workplace, const struct weft_person *worker);
};

/* The model's parameter struct is, or begins with, a struct weft_demography. `components` is
 * copied, and may be NULL. */
WEFT_API void weft_setup_demography(struct weft_setup *setup,
                                    const struct weft_components *components);

/* The other fields of the model. */
#define WEFT_DEMOGRAPHY                                                                       \
    .tables = weft_demography_tables_, .measures = weft_demography_measures_, .shares = true, \
    .init = weft_demography_init_, .finish = weft_demography_finish_

/* What that is made of. Not for models. */
WEFT_API const struct weft_table weft_demography_tables_[];
WEFT_API const struct weft_measure weft_demography_measures_[];
WEFT_API void weft_demography_init_(struct weft_lp *here);
WEFT_API void weft_demography_finish_(struct weft_lp *here);

#endif
