/* A period life table from counts. It keeps no state, so any thread may call it. */
#ifndef ABM_DEMOGRAPHY_LIFE_TABLE_H
#define ABM_DEMOGRAPHY_LIFE_TABLE_H

#include <stddef.h>

/* At birth, from the deaths and person-years at each single year of age. The last of the `ages` is
 * the open group. Ages with too few observations are pooled with their neighbours; NaN if there are
 * too few for a life table at all. */
double life_expectancy(const double *deaths, const double *exposure, size_t ages);

#endif
