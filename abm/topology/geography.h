/* A topology as the engine's maps see it. Call it once `setup` has ended. */
#ifndef ABM_TOPOLOGY_GEOGRAPHY_H
#define ABM_TOPOLOGY_GEOGRAPHY_H

#include <weft/topology.h>

#include "engine/results/geography.h"

struct geography topology_geography(const struct weft_topology *topology);

#endif
