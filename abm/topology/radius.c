/* The regions within some steps of a centre, by structure. */
#include <stdlib.h>

#include "abm/topology/scratch.h"
#include "mm/undo.h"

/* Counts all that is added, and keeps what fits. */
struct listing {
    uint32_t *list;
    size_t capacity;
    uint32_t count;
};

/* The place for the next `count` regions, of which `*fitting` may be written. */
static uint32_t *extend(struct listing *listing, uint32_t count, uint32_t *fitting)
{
    const size_t room = listing->capacity > listing->count ? listing->capacity - listing->count : 0;
    *fitting = count < room ? count : (uint32_t)room;
    uint32_t *place = *fitting ? listing->list + listing->count : NULL;
    undo_note(place, *fitting * sizeof *place);
    listing->count += count;
    return place;
}

static void add_around(struct listing *listing, struct around around)
{
    uint32_t fitting = 0;
    uint32_t *place = extend(listing, around.count, &fitting);
    for (uint32_t i = 0; i < fitting; i++)
        place[i] = around_at(around, i);
}

/* Places along one axis. On a torus they may lie up to one turn off the grid. */
struct range {
    int64_t first, last;
};

static struct range clip(struct range range, int64_t centre, int64_t size, bool wraps)
{
    if (!wraps)
        return (struct range){range.first > 0 ? range.first : 0,
                              range.last < size ? range.last : size - 1};
    if (range.last - range.first < size)
        return range;
    return (struct range){centre - size / 2, centre - size / 2 + size - 1};
}

static int64_t onto_grid(int64_t place, int64_t size)
{
    return place + (place < 0 ? size : 0) - (place >= size ? size : 0);
}

/* The columns within the radius, in the row that lies `rows` away. */
static struct range columns_within(enum weft_shape_kind kind, struct weft_xy centre, int64_t radius,
                                   int64_t rows)
{
    const int64_t reach = kind == WEFT_SQUARES_8 ? radius : radius - rows;
    struct range range = {centre.x - reach, centre.x + reach};
    if (kind == WEFT_HEXAGONS) {
        range.first -= (rows + !(centre.y & 1)) / 2;
        range.last += (rows + (centre.y & 1)) / 2;
    }
    return range;
}

static void add_row(struct listing *listing, const struct weft_topology *topology, int64_t y,
                    struct range columns, uint32_t centre, bool has_centre)
{
    const int64_t width = topology->shape.width;
    const int64_t start = onto_grid(y, topology->shape.height) * width;
    uint32_t fitting = 0;
    uint32_t *place =
        extend(listing, (uint32_t)(columns.last - columns.first + 1 - has_centre), &fitting);
    for (int64_t x = columns.first, written = 0; written < fitting; x++) {
        const uint32_t region = (uint32_t)(start + onto_grid(x, width));
        if (region != centre)
            place[written++] = region;
    }
}

static void add_on_grid(struct listing *listing, const struct weft_topology *topology,
                        uint32_t centre, int64_t radius)
{
    const struct weft_shape *shape = &topology->shape;
    const struct weft_xy at = topology_xy(topology, centre);
    const struct range rows =
        clip((struct range){at.y - radius, at.y + radius}, at.y, shape->height, shape->wraps);
    for (int64_t y = rows.first; y <= rows.last; y++) {
        const struct range columns = columns_within(shape->kind, at, radius, llabs(y - at.y));
        add_row(listing, topology, y, clip(columns, at.x, shape->width, shape->wraps), centre,
                y == at.y);
    }
}

/* Breadth first. The queue starts with the centre. Returns its length. */
static uint32_t search(struct scratch *scratch, const struct edge_row *rows, uint32_t centre,
                       uint32_t radius)
{
    uint32_t *queue = scratch->queue;
    uint32_t head = 0, length = 1;
    queue[0] = centre;
    scratch->seen[centre] = true;
    for (uint32_t step = 0; step < radius && head < length; step++)
        for (const uint32_t level_end = length; head < level_end; head++) {
            const struct edge_row *row = &rows[queue[head]];
            for (uint32_t i = 0; i < row->count; i++)
                if (!scratch->seen[row->ends[i]]) {
                    scratch->seen[row->ends[i]] = true;
                    queue[length++] = row->ends[i];
                }
        }
    for (uint32_t i = 0; i < length; i++)
        scratch->seen[queue[i]] = false;
    return length;
}

static struct around around_on_graph(struct weft_lp *lp, const struct weft_topology *topology,
                                     uint32_t centre, uint32_t radius)
{
    struct worker *worker = scratch_begin(lp);
    struct scratch *scratch = scratch_of(worker, topology);
    const size_t regions = topology->shape.regions;
    if (!scratch->queue) {
        scratch->queue =
            scratch_alloc(worker, topology, regions * (sizeof(uint32_t) + sizeof(bool)));
        scratch->seen = (bool *)(scratch->queue + regions);
    }
    const uint32_t length = search(scratch, topology->out, centre, radius);
    scratch_end(worker);
    return (struct around){scratch->queue + 1, 0, length - 1};
}

uint32_t weft_topology_within(struct weft_lp *lp, const struct weft_topology *topology,
                              uint32_t centre, uint32_t radius, uint32_t *list, size_t capacity)
{
    if (!HAS_REGION(topology, centre) || radius == 0)
        return 0;
    const enum weft_shape_kind kind = topology->shape.kind;
    const uint32_t others = topology->shape.regions - 1;
    struct listing listing = {.capacity = capacity};
    listing.list = list;
    if (radius == 1) {
        add_around(&listing, topology_around(topology, centre));
    } else if (kind == WEFT_GRAPH) {
        add_around(&listing, around_on_graph(lp, topology, centre, radius));
    } else if (kind == WEFT_STAR || kind == WEFT_MESH) {
        add_around(&listing, (struct around){NULL, centre, others});
    } else if (kind == WEFT_RING) {
        const int64_t reach = radius < others ? radius : others;
        add_row(&listing, topology, 0, (struct range){centre, centre + reach}, centre, true);
    } else {
        add_on_grid(&listing, topology, centre, radius);
    }
    return listing.count;
}
