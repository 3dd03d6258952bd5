/* A topology as the engine's maps see it. Call it once `setup` has ended. */
#ifndef ABM_TOPOLOGY_ATLAS_H
#define ABM_TOPOLOGY_ATLAS_H

#include <weft/topology.h>

#include "engine/results/atlas.h"

struct atlas topology_atlas(const struct weft_topology *topology);

#endif
