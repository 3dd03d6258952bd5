/* The tables of the Human Mortality Database and the Human Fertility Database, in a text that
 * table_parse can read. */
#ifndef ABM_DEMOGRAPHY_DATABASE_H
#define ABM_DEMOGRAPHY_DATABASE_H

#include "abm/demography/records.h"

/* Mx and Population */
struct records hmd_by_sex(const struct source *source, enum content content);

/* fltper, mltper and bltper */
struct records hmd_life_table(const struct source *source, enum record_sex sex);

/* asfrRR, and asfrRRbo, which has columns by birth order too */
struct records hfd_rates(const struct source *source, bool has_orders);

/* mi and pft, whose rate for each birth order is for the women of the parity below it */
struct records hfd_by_parity(const struct source *source);

#endif
