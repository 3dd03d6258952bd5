/* From a file, or one for each sex, to the rates that it gives in each stratum. */
#ifndef ABM_DEMOGRAPHY_RATES_FILE_H
#define ABM_DEMOGRAPHY_RATES_FILE_H

#include "abm/demography/records.h"

struct given {
    const struct weft_rates *rates; /* NULL if there are no rows for this sex and stratum */
    uint32_t line;                  /* of the stratum's first row */
};

struct rates_file {
    struct files files;
    struct given *given[SEXES]; /* by stratum; each is good for its own sex only */
};

/* Every record's stratum is below `strata`. */
struct rates_file rates_file_read(struct weft_setup *setup, const char *paths,
                                  const struct request *request, size_t strata);

#endif
