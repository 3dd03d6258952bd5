/* The regions of a run, from its topology or from the names that its tables use. For `setup`. */
#ifndef ABM_SOCIETY_ATLAS_H
#define ABM_SOCIETY_ATLAS_H

#include <weft/input.h>

#include "abm/society/society.h"

struct atlas {
    struct weft_setup *setup;
    struct names *names;            /* NULL once the topology answers for them */
    struct names *folded;           /* the same, in lower case and without a last full stop */
    struct weft_topology *topology; /* these two are known once it is closed */
    uint32_t regions;
};

struct atlas atlas_open(struct weft_setup *setup);

/* Learns the regions of a column, if the table has it. */
void atlas_gather(struct atlas *atlas, const struct weft_input *input, size_t column);

/* `usual` is the number of regions if nothing else gives it. */
void atlas_close(struct atlas *atlas, uint32_t usual);

/* The region in a cell. Where it may be, "abroad" is the number of regions. */
uint32_t atlas_region(const struct atlas *atlas, const struct weft_input *input, size_t row,
                      size_t column, bool may_be_abroad);

/* For the result tables. The number of regions is abroad. */
const char *atlas_name(const struct atlas *atlas, uint32_t region);

#endif
