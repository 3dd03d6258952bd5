/* The parameters of a demographic model. Include demography.h, not this. */
#ifndef WEFT_DEMOGRAPHY_PARAMS_H
#define WEFT_DEMOGRAPHY_PARAMS_H

#include <stdbool.h>
#include <stdint.h>

#include <weft/params.h>

struct weft_demography {
    uint32_t families, regions, workplaces, paydays, age_group;
    int32_t start;
    double migration, emigration, immigration, sex_ratio, birth_spacing;
    double wage, spending, remittances, remitted_share;
    bool scaled, events, genealogy;
    const char *population, *people, *mortality, *fertility;
    const char *marital_rates, *economic_rates, *leaving_home, *age_preference, *factors;
    const char *topology, *region_sizes, *migration_rates, *immigrants;
    const void *society_;
};

/* clang-format off */
#define WEFT_DEMOGRAPHY_PARAMS WEFT_DEMOGRAPHY_PARAMS_(struct weft_demography)
#define WEFT_DEMOGRAPHY_PARAMS_(T)                                                                 \
    WEFT_INTEGER(T, families, 40000, 1, 1e8, "families at the start, unless `people` lists them"), \
    WEFT_INTEGER(T, regions, 0, 0, 1e6,                                                            \
                 "number of regions; 0: those that the files name, or one for 500 families"),      \
    WEFT_INTEGER(T, start, 2020, 0, 9999, "first calendar year"),                                  \
    WEFT_FILE(T, population, "counts by year, sex and age, as CSV or HMD, to build families from"),\
    WEFT_FILE(T, people, "the persons and families at the start, in place of `population`"),       \
    WEFT_FILE(T, mortality, "death rates as CSV, HMD or SOCSIM, or FEMALES,MALES for two files"),  \
    WEFT_FILE(T, fertility, "birth rates by mother's age, as CSV, HFD or SOCSIM"),                 \
    WEFT_REAL(T, sex_ratio, 1.05, 0, 100, "male births for each female birth"),                    \
    WEFT_REAL(T, birth_spacing, 1, 0, 5, "least years between a woman's births"),                  \
    WEFT_FILE(T, marital_rates, "women's rates from one marital status to another"),               \
    WEFT_FILE(T, age_preference, "weights by the years that a man is older than his partner"),     \
    WEFT_FILE(T, leaving_home, "rates at which adults without a partner set up on their own"),     \
    WEFT_FILE(T, economic_rates, "rates from one economic status to another"),                     \
    WEFT_FILE(T, factors, "what multiplies the rate of an event in a family's situation"),         \
    WEFT_REAL(T, migration, 0.1, 0, 100,                                                           \
              "moves to another region for each family-year; 0 switches migration off"),           \
    WEFT_REAL(T, emigration, -1, -1, 100,                                                          \
              "moves abroad for each family-year; -1: a tenth of `migration`, or by "              \
              "`migration_rates`"),                                                                \
    WEFT_REAL(T, immigration, -1, -1, 100,                                                         \
              "families from abroad a year, for each family at the start; -1: as for "             \
              "`emigration`"),                                                                     \
    WEFT_FILE(T, migration_rates, "an origin-destination table, which may include `abroad`"),      \
    WEFT_FILE(T, topology, "a map of the regions; families move to a neighbour"),                  \
    WEFT_FILE(T, region_sizes, "each region's share of the families at the start"),                \
    WEFT_FILE(T, immigrants, "counts by sex and age, to build immigrant families from"),           \
    WEFT_INTEGER(T, workplaces, 0, 0, 1e7, "number of workplaces; 0: one for 100 families"),       \
    WEFT_INTEGER(T, paydays, 1, 0, 365, "paydays in a year"),                                      \
    WEFT_REAL(T, wage, 24000, 0, 3e7, "a year's pay at age 38"),                                   \
    WEFT_REAL(T, spending, 1.5, 0.01, 100, "yearly rate at which savings are spent"),              \
    WEFT_REAL(T, remittances, 0.25, 0, 100,                                                        \
              "remittances a year from a family with relatives in another region"),                \
    WEFT_REAL(T, remitted_share, 0.2, 0, 1, "share of its savings that it sends"),                 \
    WEFT_INTEGER(T, age_group, 5, 1, 10, "years in an age group of the tables"),                   \
    WEFT_FLAG(T, scaled, false, "scale totals.csv and pyramid.csv to the total of `population`"),  \
    WEFT_FLAG(T, events, false, "write every life event to events.csv"),                           \
    WEFT_FLAG(T, genealogy, false, "write everyone who ever lived to persons.csv")
/* clang-format on */

#endif
