/* A user's file of persons and families. The functions belong in `setup`. */
#ifndef ABM_SOCIETY_LISTING_H
#define ABM_SOCIETY_LISTING_H

#include "abm/society/atlas.h"

struct listing {
    struct roll roll;   /* its families are in the order of their regions */
    const char **names; /* by id - 1, for result tables; they include parents who have no row */
    uint32_t name_count;
    uint64_t highest_number; /* among the names that are numbers */
};

struct listing_file {
    const struct weft_input *table;
    const struct names *families; /* in the order of first mention */
};

struct listing_file listing_open(struct atlas *atlas);

/* It needs the society's profile. */
const struct listing *listing_new(const struct atlas *atlas, const struct listing_file *file,
                                  const struct society *society);

#endif
