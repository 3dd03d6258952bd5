/* Dijkstra's algorithm, run backwards from the destination.
 *
 * Regions settle in order of (cost, hops). That key rises along every edge, even one of no cost. So
 * all of a region's best next hops settle before it does, and no path has a cycle. */
#include "abm/topology/trees.h"

#include "abm/topology/scratch.h"

/* A destination may use any tree of its set. There is one set at least, however large. */
enum { CACHE_BYTES = 8 << 20, TREES_IN_SET = 4 };

static const uint32_t settled = UINT32_MAX;

struct node {
    struct way way;
    uint32_t stamp; /* the rest is valid if this is the tree's */
    uint32_t place; /* in the frontier, or `settled` */
};

struct tree {
    struct node *nodes;
    uint32_t *frontier; /* a heap, or a queue from `head` */
    uint32_t *waiting;  /* of a mesh: the regions not yet offered an unchanged edge */
    uint32_t head, size, waiting_count;
    uint32_t destination, stamp;
    bool is_queue; /* all open edges cost 1, so regions arrive in order */
    uint64_t version, last_use;
};

static bool precedes(const struct tree *tree, uint32_t left, uint32_t right)
{
    const struct way *a = &tree->nodes[left].way, *b = &tree->nodes[right].way;
    if (a->cost != b->cost)
        return a->cost < b->cost;
    return a->hops != b->hops ? a->hops < b->hops : left < right;
}

static void put_at(struct tree *tree, uint32_t place, uint32_t region)
{
    tree->frontier[place] = region;
    tree->nodes[region].place = place;
}

static void sift_up(struct tree *tree, uint32_t place, uint32_t region)
{
    for (; place > 0 && precedes(tree, region, tree->frontier[(place - 1) / 2]);
         place = (place - 1) / 2)
        put_at(tree, place, tree->frontier[(place - 1) / 2]);
    put_at(tree, place, region);
}

static uint32_t take_first(struct tree *tree)
{
    const uint32_t *heap = tree->frontier;
    if (tree->is_queue)
        return heap[tree->head++];
    const uint32_t first = heap[0], last = heap[--tree->size];
    uint32_t place = 0;
    for (uint32_t child = 1; child < tree->size; child = 2 * place + 1) {
        child += child + 1 < tree->size && precedes(tree, heap[child + 1], heap[child]);
        if (!precedes(tree, heap[child], last))
            break;
        put_at(tree, place, heap[child]);
        place = child;
    }
    put_at(tree, place, last);
    return first;
}

static bool is_better(struct way a, struct way b)
{
    if (a.cost != b.cost)
        return a.cost < b.cost;
    return a.hops != b.hops ? a.hops < b.hops : a.next < b.next;
}

/* Offers `region` its edge to `next`, which has settled. */
HOT_INLINE void offer(struct tree *tree, const struct weft_topology *topology, uint32_t region,
                      uint32_t next, double cost)
{
    if (cost == INFINITY || topology_is_blocked(topology, region))
        return;
    const struct way *onward = &tree->nodes[next].way;
    const struct way way = {onward->cost + cost, onward->hops + 1, next};
    struct node *node = &tree->nodes[region];
    if (node->stamp != tree->stamp) {
        node->stamp = tree->stamp;
        put_at(tree, tree->size++, region);
    } else if (node->place == settled || !is_better(way, node->way)) {
        return;
    }
    node->way = way;
    if (!tree->is_queue)
        sift_up(tree, node->place, region);
}

static void offer_stored(struct tree *tree, const struct weft_topology *topology, uint32_t next)
{
    if (!topology->in)
        return;
    const struct edge_row *row = &topology->in[next];
    for (uint32_t i = 0; i < row->count; i++)
        offer(tree, topology, row->ends[i], next, row->values[i].cost);
}

/* Unchanged edges all cost the same, so the first that a region is offered is its best. This keeps
 * the search from taking time of regions squared. */
static void offer_in_mesh(struct tree *tree, const struct weft_topology *topology, uint32_t next)
{
    offer_stored(tree, topology, next);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < tree->waiting_count; i++) {
        const uint32_t region = tree->waiting[i];
        if (edge_stored(topology->in, next, region))
            tree->waiting[kept++] = region;
        else
            offer(tree, topology, region, next, 1);
    }
    tree->waiting_count = kept;
}

static void settle_next(struct tree *tree, const struct weft_topology *topology)
{
    const uint32_t next = take_first(tree);
    tree->nodes[next].place = settled;
    if (topology->shape.kind == WEFT_GRAPH) {
        offer_stored(tree, topology, next);
    } else if (topology->shape.kind == WEFT_MESH) {
        offer_in_mesh(tree, topology, next);
    } else {
        const struct around around = topology_around_reverse(topology, next);
        for (uint32_t i = 0; i < around.count; i++) {
            const uint32_t region = around_at(around, i);
            const struct edge_value *stored = edge_stored(topology->in, next, region);
            offer(tree, topology, region, next, stored ? stored->cost : 1);
        }
    }
}

static void replant(struct tree *tree, const struct weft_topology *topology, uint32_t destination)
{
    const uint32_t regions = topology->shape.regions;
    const bool is_mesh = topology->shape.kind == WEFT_MESH;
    if (++tree->stamp == 0) {
        memset(tree->nodes, 0, regions * sizeof *tree->nodes);
        tree->stamp = 1;
    }
    tree->destination = destination;
    tree->version = topology->version;
    tree->is_queue = topology->uneven_edges == 0 && !is_mesh;
    tree->head = 0;
    tree->size = 1;
    tree->nodes[destination] = (struct node){{0, 0, destination}, tree->stamp, 0};
    tree->frontier[0] = destination;
    tree->waiting_count = is_mesh ? regions : 0;
    for (uint32_t region = 0; region < tree->waiting_count; region++)
        tree->waiting[region] = region;
}

static size_t tree_bytes(const struct weft_topology *topology)
{
    const size_t lists = topology->shape.kind == WEFT_MESH ? 2 : 1;
    return topology->shape.regions * (sizeof(struct node) + lists * sizeof(uint32_t));
}

static void make_cache(struct worker *worker, const struct weft_topology *topology,
                       struct scratch *scratch)
{
    const size_t affordable = CACHE_BYTES / (TREES_IN_SET * tree_bytes(topology));
    const size_t needed = topology->shape.regions / TREES_IN_SET + 1;
    const size_t sets = affordable < needed ? affordable : needed;
    scratch->sets = sets ? (uint32_t)sets : 1;
    scratch->trees =
        scratch_alloc(worker, topology, sizeof(struct tree) * TREES_IN_SET * scratch->sets);
}

/* The destination's own tree, or else the one that has been idle longest. */
static struct tree *choose_tree(const struct scratch *scratch, uint32_t destination)
{
    struct tree *set = scratch->trees + (size_t)(destination % scratch->sets) * TREES_IN_SET;
    struct tree *oldest = set;
    for (struct tree *tree = set; tree < set + TREES_IN_SET; tree++) {
        if (tree->nodes && tree->destination == destination)
            return tree;
        if (tree->last_use < oldest->last_use)
            oldest = tree;
    }
    return oldest;
}

/* Only taking memory can leave the callback, and each step is recorded once it has its memory. */
static struct tree *tree_to(struct worker *worker, const struct weft_topology *topology,
                            uint32_t destination)
{
    struct scratch *scratch = scratch_of(worker, topology);
    if (!scratch->trees)
        make_cache(worker, topology, scratch);
    struct tree *tree = choose_tree(scratch, destination);
    if (!tree->nodes) {
        tree->nodes = scratch_alloc(worker, topology, tree_bytes(topology));
        tree->frontier = (uint32_t *)(tree->nodes + topology->shape.regions);
        tree->waiting = tree->frontier + topology->shape.regions;
        tree->destination = WEFT_NOWHERE;
    }
    if (tree->destination != destination || tree->version != topology->version)
        replant(tree, topology, destination);
    tree->last_use = ++scratch->clock;
    return tree;
}

struct way trees_find(struct weft_lp *lp, const struct weft_topology *topology, uint32_t from,
                      uint32_t to)
{
    struct worker *worker = scratch_begin(lp);
    struct tree *tree = tree_to(worker, topology, to);
    const struct node *node = &tree->nodes[from];
    while (tree->head < tree->size && (node->stamp != tree->stamp || node->place != settled))
        settle_next(tree, topology);
    const struct way way = node->stamp == tree->stamp ? node->way : NO_WAY;
    scratch_end(worker);
    return way;
}
