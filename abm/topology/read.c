#include "abm/topology/draft.h"

struct weft_topology *weft_topology_read(struct weft_setup *setup, const char *path)
{
    const struct source source = source_load(setup, path);
    return read_dimacs(&source);
}
