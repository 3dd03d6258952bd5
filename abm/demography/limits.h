/* Bounds on demographic input, from arrays and from files alike. */
#ifndef ABM_DEMOGRAPHY_LIMITS_H
#define ABM_DEMOGRAPHY_LIMITS_H

enum { SEXES = 2, MAX_AGE = 200, MAX_GRID_CELLS = 2000000 /* periods times age groups */ };

enum { STATUSES = 5, PARITIES = 50 };

/* For each person-year. */
enum { MAX_DEATH_RATE = 50 };

/* From this age on, a country may have too few persons to give a death rate. */
enum { OLD_AGE = 80 };

#endif
