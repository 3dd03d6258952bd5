/* A topology in any format, and then some queries whose answers must agree. */
#include <math.h>

#include <weft/topology.h>

#include "engine/input/encoding.h"
#include "tests/fuzz/harness.h"

/* A search of a larger shape is slow without a fault. */
enum { MOST_SEARCHED = 2000, LISTED = 16 };

static void ask_of_region(const struct weft_topology *map, uint32_t region)
{
    const char *name = weft_topology_name(map, region);
    MUST(!name || (!encoding_find_bad_utf8(name) && weft_topology_find(map, name) == region));
    uint32_t list[LISTED];
    const uint32_t count = weft_topology_neighbours(map, region, list, LISTED);
    for (uint32_t i = 0; i < count && i < LISTED; i++) {
        MUST(list[i] != region && !weft_topology_is_blocked(map, list[i]));
        MUST(weft_topology_neighbour(map, region, i) == list[i]);
        MUST(isfinite(weft_topology_cost(map, region, list[i])));
    }
    struct weft_random random = weft_random_stream(1, region);
    const uint32_t drawn = weft_topology_random_neighbour(map, region, &random);
    MUST(drawn == WEFT_NOWHERE || weft_topology_weight(map, region, drawn) > 0);
    MUST(weft_topology_within(NULL, map, region, 2, list, LISTED) >= count);
}

static void ask_of_path(const struct weft_topology *map, uint32_t from, uint32_t to)
{
    static uint32_t path[MOST_SEARCHED];
    const uint32_t length = weft_topology_path(NULL, map, from, to, path, MOST_SEARCHED);
    const double cost = weft_topology_path_cost(NULL, map, from, to);
    MUST(length <= weft_topology_regions(map) && (length > 0) == (cost < INFINITY));
    if (length == 0)
        return;
    MUST(path[0] == from && path[length - 1] == to);
    double sum = 0;
    for (uint32_t i = 1; i < length; i++)
        sum += weft_topology_cost(map, path[i - 1], path[i]);
    MUST(fabs(sum - cost) <= 1e-9 * cost);
}

static void read_topology(struct weft_setup *setup, const struct input *input)
{
    const struct weft_topology *map = weft_topology_read(setup, input->files->path);
    const uint32_t regions = weft_topology_regions(map);
    MUST(regions > 0 && weft_topology_open_regions(map) <= regions);
    const enum weft_shape_kind kind = weft_topology_shape(map).kind;
    if (regions > (kind == WEFT_MESH ? MOST_SEARCHED / 20 : MOST_SEARCHED))
        return;
    ask_of_region(map, 0);
    ask_of_region(map, regions - 1);
    ask_of_path(map, 0, regions - 1);
    ask_of_path(map, regions / 2, 0);
}

void fuzz(const struct input *input)
{
    read_in_setup(input, read_topology);
}
