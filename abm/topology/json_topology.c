/* Weft's own JSON format, which docs/topologies.md describes. */
#include <stdio.h>
#include <stdlib.h>

#include "abm/topology/draft.h"
#include "abm/topology/json_tree.h"

struct json_topology {
    struct draft draft;
    const struct json *root;
    struct weft_topology *topology; /* NULL while a graph's edges are read */
    struct map_point *points;
    bool learns_names; /* the edges are all that names the nodes */
};

#define REFUSE(file, value, ...) source_reject((file)->draft.source, (value)->line, __VA_ARGS__)

/* NULL if it is absent. */
static const struct json *member_of(const struct json_topology *file, const struct json *object,
                                    const char *key, enum json_kind kind)
{
    static const char *const forms[] = {
        [JSON_FLAG] = "true or false",
        [JSON_NUMBER] = "a number",
        [JSON_TEXT] = "text in double quotes",
        [JSON_LIST] = "a list in square brackets",
    };
    const struct json *member = json_member(object, key);
    if (member && member->kind != kind)
        REFUSE(file, member, "\"%s\" has the wrong kind of value; give %s", key, forms[kind]);
    return member;
}

static bool flag_of(const struct json_topology *file, const struct json *object, const char *key,
                    bool fallback)
{
    const struct json *flag = member_of(file, object, key, JSON_FLAG);
    return flag ? flag->number != 0 : fallback;
}

static const struct json *first_in(const struct json_topology *file, const char *key)
{
    const struct json *list = member_of(file, file->root, key, JSON_LIST);
    return list ? list->child : NULL;
}

static bool is_whole(const struct json *value)
{
    return value->kind == JSON_NUMBER && fabs(value->number) <= 0x1p53 &&
           value->number == floor(value->number);
}

/* `implied` is what the list called `list` makes it, or 0. */
static uint32_t size_of(const struct json_topology *file, const char *key, uint32_t implied,
                        const char *list)
{
    const struct json *size = member_of(file, file->root, key, JSON_NUMBER);
    if (!size)
        return implied;
    if (!is_whole(size) || size->number < 1 || size->number > WEFT_MAX_LPS)
        REFUSE(file, size, "\"%s\" is %.15g; give a whole number from 1 to %d", key, size->number,
               WEFT_MAX_LPS);
    if (implied && size->number != implied)
        REFUSE(file, size, "\"%s\" is %.0f, but \"%s\" makes it %u; mend one of them", key,
               size->number, list, implied);
    return (uint32_t)size->number;
}

static enum weft_shape_kind read_kind(const struct json_topology *file)
{
    static const char *const kinds[] = {"squares4",     "squares8", "hexagons", "ring",
                                        "two-way-ring", "star",     "mesh",     "graph"};
    const struct json *format = member_of(file, file->root, "format", JSON_NUMBER);
    if (!format)
        REFUSE(file, file->root, "this is not a topology; begin with {\"format\": 1");
    if (format->number != 1)
        REFUSE(file, format,
               "format %g is not known to this version of Weft; use a newer one, or write format 1",
               format->number);
    const struct json *shape = member_of(file, file->root, "shape", JSON_TEXT);
    for (enum weft_shape_kind kind = 0; shape && kind <= WEFT_GRAPH; kind++)
        if (strcmp(shape->text, kinds[kind]) == 0)
            return kind;
    REFUSE(file, shape ? shape : file->root,
           "\"shape\" is missing or unknown; give squares4, squares8, hexagons, ring, "
           "two-way-ring, star, mesh or graph");
}

static struct weft_shape read_shape(const struct json_topology *file)
{
    static const char *const grid_keys[] = {"format", "shape",    "width", "height",
                                            "wrap",   "map",      "nodes", "obstacles",
                                            "edges",  "directed", NULL};
    static const char *const other_keys[] = {"format",    "shape", "regions",  "nodes",
                                             "obstacles", "edges", "directed", NULL};
    struct weft_shape shape = {.kind = read_kind(file)};
    const bool is_grid = shape.kind <= WEFT_HEXAGONS;
    json_check_keys(file->draft.source, file->root, is_grid ? grid_keys : other_keys);
    const struct json *nodes = member_of(file, file->root, "nodes", JSON_LIST);
    const struct json *map = member_of(file, file->root, "map", JSON_LIST);
    const size_t map_width = map && map->child ? strlen(map->child->text) : 0;
    shape.regions = size_of(file, "regions", nodes ? nodes->count : 0, "nodes");
    shape.width = size_of(file, "width", (uint32_t)map_width, "map");
    shape.height = size_of(file, "height", map ? map->count : 0, "map");
    shape.wraps = flag_of(file, file->root, "wrap", false);

    const char *fault = shape.kind == WEFT_GRAPH ? NULL : topology_shape_fault(&shape);
    const struct json *height = json_member(file->root, "height");
    if (fault)
        REFUSE(file, height ? height : file->root, "%s", fault);
    if (is_grid && nodes && nodes->count != shape.width * shape.height)
        REFUSE(file, nodes, "there are %u nodes for %u cells; name all or none", nodes->count,
               shape.width * shape.height);
    return shape;
}

struct digits {
    char text[24];
};

static const char *id_of(const struct json_topology *file, const struct json *id,
                         struct digits *digits)
{
    if (*id->text)
        return id->text;
    if (!is_whole(id))
        REFUSE(file, id, "this is not the id of a region; give text or a whole number");
    snprintf(digits->text, sizeof digits->text, "%lld", (long long)id->number);
    return digits->text;
}

static uint32_t add_name(struct json_topology *file, const char *name)
{
    return names_add(file->draft.names, draft_copy(&file->draft, name, strlen(name)));
}

static void read_node(struct json_topology *file, const struct json *node, uint32_t count)
{
    const struct json *id = node, *x = NULL, *y = NULL;
    if (node->kind == JSON_OBJECT) {
        json_check_keys(file->draft.source, node, (const char *const[]){"id", "x", "y", NULL});
        id = json_member(node, "id");
        x = member_of(file, node, "x", JSON_NUMBER);
        y = member_of(file, node, "y", JSON_NUMBER);
    }
    if (!id || !x != !y)
        REFUSE(file, node,
               "the node lacks a key; give \"id\", and both \"x\" and \"y\" or neither");
    if (x && y && !(isfinite(x->number) && isfinite(y->number)))
        REFUSE(file, node, "a coordinate of the node is too large; give finite \"x\" and \"y\"");
    struct digits digits;
    const uint32_t region = file->draft.names->count;
    const char *name = id_of(file, id, &digits);
    if (add_name(file, name) != region)
        REFUSE(file, id, "a second node has the id '%s'; give each its own", excerpt_of(name).text);
    if (x && !file->points) {
        file->points = weft_setup_alloc(file->draft.source->setup, count * sizeof *file->points);
        for (uint32_t i = 0; i < count; i++)
            file->points[i] = (struct map_point){NAN, NAN};
    }
    if (x && y)
        file->points[region] = (struct map_point){x->number, y->number};
}

static uint32_t cell_of(const struct json_topology *file, const struct json *cell)
{
    const struct weft_shape *shape = &file->topology->shape;
    const struct json *x = cell->child, *y = x ? x->next : NULL;
    if (!y || y->next || !is_whole(x) || !is_whole(y) || x->number < 0 || y->number < 0 ||
        x->number >= shape->width || y->number >= shape->height)
        REFUSE(file, cell, "this is not a cell of the grid; give [x, y] from [0, 0] to [%u, %u]",
               shape->width - 1, shape->height - 1);
    return weft_topology_at(file->topology, (int64_t)x->number, (int64_t)y->number);
}

static uint32_t region_of(struct json_topology *file, const struct json *id)
{
    if (id->kind == JSON_LIST && file->topology && topology_is_grid(file->topology))
        return cell_of(file, id);
    struct digits digits;
    const char *name = id_of(file, id, &digits);
    uint64_t region = 0;
    if (!file->draft.names) {
        if (!whole_number(name, &region) || region >= file->draft.regions)
            REFUSE(file, id, "there is no region '%s'; give a number from 0 to %u",
                   excerpt_of(name).text, file->draft.regions - 1);
        return (uint32_t)region;
    }
    region = names_find(file->draft.names, name);
    if (region == WEFT_NOWHERE && !file->learns_names)
        REFUSE(file, id, "there is no node '%s'; list it in \"nodes\"", excerpt_of(name).text);
    return region == WEFT_NOWHERE ? add_name(file, name) : (uint32_t)region;
}

static double value_of(const struct json_topology *file, const struct json *value, bool is_a_cost)
{
    if (!value)
        return 1;
    if (is_a_cost && value->kind == JSON_NULL)
        return INFINITY;
    if (value->kind != JSON_NUMBER || !is_weight(value->number))
        REFUSE(file, value, "the %s is %s; give a number from 0 to 1e100%s",
               is_a_cost ? "cost" : "probability",
               value->kind != JSON_NUMBER ? "not a number"
               : value->number < 0        ? "negative"
                                          : "too large",
               is_a_cost ? ", or null for a closed edge" : "");
    return value->number;
}

static struct weft_edge read_edge(struct json_topology *file, const struct json *item,
                                  bool is_directed)
{
    static const char *const keys[] = {"from", "to", "cost", "probability", "directed", NULL};
    const struct json *parts[4] = {item->child};
    for (size_t i = 1; i < 4; i++)
        parts[i] = parts[i - 1] ? parts[i - 1]->next : NULL;
    if (item->kind == JSON_OBJECT) {
        json_check_keys(file->draft.source, item, keys);
        for (size_t i = 0; i < 4; i++)
            parts[i] = json_member(item, keys[i]);
    }
    if (!parts[0] || !parts[1] || (item->kind == JSON_LIST && item->count > 4))
        REFUSE(
            file, item,
            "this is not an edge; write [FROM, TO, COST], or an object with \"from\" and \"to\"");
    struct weft_edge edge = {.two_way = !flag_of(file, item, "directed", is_directed)};
    edge.from = region_of(file, parts[0]);
    edge.to = region_of(file, parts[1]);
    edge.cost = value_of(file, parts[2], true);
    edge.weight = value_of(file, parts[3], false);
    return edge;
}

static void read_graph_edges(struct json_topology *file, bool is_directed)
{
    for (const struct json *item = first_in(file, "edges"); item; item = item->next)
        draft_add(&file->draft, item->line, read_edge(file, item, is_directed));
}

/* Of one direction of a shape's edge. */
struct change {
    uint32_t from, to;
    size_t order;
    struct edge_value value;
};

static int compare_changes(const void *left, const void *right)
{
    const struct change *a = left, *b = right;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    if (a->to != b->to)
        return a->to < b->to ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

/* In sorted order each goes to the end of its rows, however many edges a hub has. */
static void change_edges(struct json_topology *file, bool is_directed)
{
    const struct json *list = member_of(file, file->root, "edges", JSON_LIST);
    if (!list)
        return;
    struct change *changes =
        weft_setup_alloc(file->draft.source->setup, 2 * sizeof *changes * list->count);
    size_t count = 0;
    for (const struct json *item = list->child; item; item = item->next) {
        const struct weft_edge edge = read_edge(file, item, is_directed);
        for (int back = 0; back <= edge.two_way; back++, count++) {
            const uint32_t from = back ? edge.to : edge.from, to = back ? edge.from : edge.to;
            if (!topology_has_edge(file->topology, from, to))
                REFUSE(file, item,
                       "this shape has no edge from region %u to %u; use the shape \"graph\"", from,
                       to);
            changes[count] = (struct change){from, to, count, {edge.cost, edge.weight}};
        }
    }
    qsort(changes, count, sizeof *changes, compare_changes);
    for (const struct change *at = changes; at < changes + count; at++) {
        weft_topology_set_cost(NULL, file->topology, at->from, at->to, at->value.cost);
        weft_topology_set_weight(NULL, file->topology, at->from, at->to, at->value.weight);
    }
}

static void read_obstacles(struct json_topology *file)
{
    const uint32_t width = file->topology->shape.width;
    uint32_t region = 0;
    for (const struct json *row = first_in(file, "map"); row; row = row->next) {
        if (strspn(row->text, ".#") != width || row->text[width])
            REFUSE(file, row,
                   "this is not a row of the map; give %u signs, each . for a free cell or # for "
                   "an obstacle",
                   width);
        for (uint32_t x = 0; x < width; x++)
            weft_topology_set_blocked(NULL, file->topology, region++, row->text[x] == '#');
    }
    file->learns_names = false;
    for (const struct json *id = first_in(file, "obstacles"); id; id = id->next)
        weft_topology_set_blocked(NULL, file->topology, region_of(file, id), true);
}

struct weft_topology *read_json_topology(const struct source *source)
{
    struct json_topology file = {.draft.source = source, .root = json_tree(source)};
    const struct weft_shape shape = read_shape(&file);
    const struct json *node = first_in(&file, "nodes");
    if (shape.kind != WEFT_GRAPH)
        file.topology = weft_topology_new(source->setup, &shape);
    file.draft.regions = file.topology ? file.topology->shape.regions : shape.regions;
    file.learns_names = file.draft.regions == 0;
    if (node || file.learns_names)
        file.draft.names = names_new(source->setup);
    for (; node; node = node->next)
        read_node(&file, node, file.draft.regions);

    const bool is_directed = flag_of(&file, file.root, "directed", true);
    if (file.topology)
        change_edges(&file, is_directed);
    else
        read_graph_edges(&file, is_directed);
    if (!file.topology && !file.draft.names) {
        file.draft.regions_line = json_member(file.root, "regions")->line;
        draft_check_regions(&file.draft);
    }
    if (!file.topology)
        file.topology = draft_finish(&file.draft);
    file.topology->names = file.draft.names;
    file.topology->points = file.points;
    read_obstacles(&file);
    return file.topology;
}
