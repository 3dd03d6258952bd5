/* Files of rates by marital status and parity, or by a pair of states. Read them in `setup`, which
 * refuses bad input. What is read lasts as long as the run, and any thread may use it. */
#ifndef ABM_DEMOGRAPHY_STRATA_H
#define ABM_DEMOGRAPHY_STRATA_H

#include <weft/demography.h>

struct strata;

/* As weft_rates_read, and a file without strata gives the same rates to all. */
const struct strata *strata_read(struct weft_setup *setup, const char *path,
                                 enum weft_rates_kind kind);

/* Never NULL. The parity is below PARITIES, and one that the file lacks has the rates of the next
 * lower. docs/input-files.md says which status stands in for one that it lacks. */
const struct weft_rates *strata_rates(const struct strata *strata, enum weft_marital marital,
                                      uint32_t parity);

/* Reads a tidy table whose columns `from` and `to` each hold one of a few `states`. Element
 * [from * count + to] of the result is NULL if the file has no rows for that pair. If it has them
 * for one sex only, the other's rate is 0. A pair is refused unless that element of `allowed` is
 * true, or `allowed` is NULL. */
const struct weft_rates *const *transitions_read(struct weft_setup *setup, const char *path,
                                                 const char *const *states, size_t count,
                                                 const bool *allowed);

#endif
