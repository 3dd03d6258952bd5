/* The rates of migration for each region and period, and where movers go. */
#ifndef ABM_SOCIETY_ROUTES_H
#define ABM_SOCIETY_ROUTES_H

#include "abm/society/atlas.h"

/* The first two are for each family-year, and the last is in families a year. */
enum route { ROUTE_WITHIN, ROUTE_OUT, ROUTE_IN, ROUTE_KINDS };

/* In place of a year, for the highest rate of any. */
#define ROUTES_PEAK INFINITY

/* These two belong in `setup`. The first gives NULL if there is no table, and the second needs the
 * society's districts. */
const struct weft_input *routes_open(struct atlas *atlas);
const struct routes *routes_new(const struct atlas *atlas, const struct weft_input *table,
                                const struct district *districts);

double routes_rate(const struct routes *routes, enum route route, uint32_t region, double year);

/* For a move from here and now. WEFT_NOWHERE if there is none. */
uint32_t routes_destination(struct weft_lp *here, const struct routes *routes);

#endif
