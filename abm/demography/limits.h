/* Bounds on demographic input, from arrays and from files alike. */
#ifndef ABM_DEMOGRAPHY_LIMITS_H
#define ABM_DEMOGRAPHY_LIMITS_H

enum { SEXES = 2, MAX_AGE = 200, MAX_GRID_CELLS = 2000000 /* periods times age groups */ };

#endif
