/* GraphML. An edge may come before its nodes, so one pass reads keys and nodes, and a second reads
 * edges and data. Nested graphs are flattened. */
#include <strings.h>

#include "abm/topology/draft.h"
#include "abm/topology/xml.h"
#include "engine/input/number.h"

enum { MAX_NESTING = 64 };

enum meaning { COST, WEIGHT, X, Y, MEANINGS };

struct key {
    enum meaning meaning;
    int rank; /* 0 if it has no meaning here */
    const char *fallback;
    uint32_t line;
};

struct graphml {
    struct draft draft;
    bool has_root, has_graph;
    struct names *key_names;
    struct key *keys;
    size_t key_capacity;
    int best_rank[MEANINGS];
    double defaults[MEANINGS];
    struct map_point *points;

    /* What is open. */
    bool is_directed[MAX_NESTING + 1];
    size_t graphs;
    uint32_t node; /* or WEFT_NOWHERE */
    bool is_in_edge;
    struct weft_edge edge;
    uint32_t edge_line, data_line;
    struct key *key;
};

static bool is(const char *text, const char *word)
{
    return strcasecmp(text, word) == 0;
}

static const char *required(const struct graphml *file, const struct xml_element *element,
                            const char *name)
{
    const char *value = xml_attribute(element, name);
    if (!value || !*value)
        source_reject(file->draft.source, element->line, "the <%s> has no %s; add %s=\"...\"",
                      element->name, name, name);
    return value;
}

static void declare(const struct graphml *file, const struct xml_element *element,
                    struct names *names, const char *id)
{
    if (names_find(names, id) != WEFT_NOWHERE)
        source_reject(file->draft.source, element->line,
                      "a second <%s> has the id '%s'; give each its own", element->name,
                      excerpt_of(id).text);
    names_add(names, draft_copy(&file->draft, id, strlen(id)));
}

static struct key key_of(const char *name, const char *domain)
{
    const bool of_edges = !domain || is(domain, "all") || is(domain, "edge");
    const bool of_nodes = !domain || is(domain, "all") || is(domain, "node");
    const int cost = cost_rank(name, strlen(name)), weight = weight_rank(name, strlen(name));
    if (of_edges && (cost || weight))
        return (struct key){.meaning = cost ? COST : WEIGHT, .rank = cost + weight};
    if (of_nodes && (is(name, "x") || is(name, "y")))
        return (struct key){.meaning = is(name, "x") ? X : Y, .rank = 2};
    if (of_nodes && (is(name, "longitude") || is(name, "latitude")))
        return (struct key){.meaning = is(name, "longitude") ? X : Y, .rank = 1};
    return (struct key){0};
}

static void declare_key(struct graphml *file, const struct xml_element *element)
{
    const char *id = required(file, element, "id"), *name = xml_attribute(element, "attr.name");
    const uint32_t index = file->key_names->count;
    declare(file, element, file->key_names, id);
    file->keys =
        draft_grow(&file->draft, file->keys, index, &file->key_capacity, sizeof(struct key));
    struct key *key = file->key = &file->keys[index];
    *key = key_of(name ? name : id, xml_attribute(element, "for"));
    if (key->rank > file->best_rank[key->meaning])
        file->best_rank[key->meaning] = key->rank;
}

static bool start_declaring(void *context, const struct xml_element *element)
{
    struct graphml *file = context;
    const struct source *source = file->draft.source;
    const char *name = element->name;
    if (!file->has_root && !is(name, "graphml"))
        source_reject(source, element->line, "the XML begins with <%s>; save it as GraphML",
                      excerpt_of(name).text);
    file->has_root = true;
    if (element->is_foreign || is(name, "data"))
        return false;
    if (is(name, "hyperedge") || is(name, "locator"))
        source_reject(source, element->line, "a <%s> is not read; use plain nodes and edges", name);
    if (is(name, "key"))
        declare_key(file, element);
    else if (is(name, "node"))
        declare(file, element, file->draft.names, required(file, element, "id"));
    else if (is(name, "default") && file->key)
        file->key->line = element->line;
    return true;
}

static void end_declaring(void *context, const char *name, const char *text)
{
    struct graphml *file = context;
    if (is(name, "default") && file->key && *text)
        file->key->fallback = draft_copy(&file->draft, text, strlen(text));
    else if (is(name, "key"))
        file->key = NULL;
}

/* Several keys may have one name, for values of different types. */
static bool counts(const struct graphml *file, const struct key *key)
{
    return key->rank > 0 && key->rank == file->best_rank[key->meaning];
}

/* Only maps use coordinates, so one that is no number is taken as missing. */
static double value_of(struct graphml *file, const struct key *key, uint32_t line, const char *text)
{
    if (key->meaning == COST)
        return draft_cost(&file->draft, line, text);
    if (key->meaning == WEIGHT)
        return draft_weight(&file->draft, line, text);
    double value = 0;
    return number_parse(text, MARK_POINT, &value) ? value : NAN;
}

static void apply_defaults(struct graphml *file)
{
    for (uint32_t i = 0; i < file->key_names->count; i++) {
        const struct key *key = &file->keys[i];
        if (key->fallback && counts(file, key))
            file->defaults[key->meaning] = value_of(file, key, key->line, key->fallback);
    }
    if (!file->best_rank[X] || !file->best_rank[Y])
        return;
    const uint32_t nodes = file->draft.names->count;
    file->points = weft_setup_alloc(file->draft.source->setup, nodes * sizeof *file->points);
    for (uint32_t i = 0; i < nodes; i++)
        file->points[i] = (struct map_point){file->defaults[X], file->defaults[Y]};
}

static void start_graph(struct graphml *file, const struct xml_element *element)
{
    const struct source *source = file->draft.source;
    const char *kind = xml_attribute(element, "edgedefault");
    if (file->graphs == 0 && file->has_graph)
        source_reject(source, element->line, "a second graph begins; keep one graph in a file");
    if (file->graphs == MAX_NESTING || file->is_in_edge)
        source_reject(source, element->line,
                      "the graph lies in an edge, or over %d graphs deep; flatten it", MAX_NESTING);
    if (kind && !is(kind, "directed") && !is(kind, "undirected"))
        source_reject(source, element->line, "edgedefault is '%s'; write directed or undirected",
                      excerpt_of(kind).text);
    file->is_directed[file->graphs + 1] =
        kind ? is(kind, "directed") : file->is_directed[file->graphs];
    file->graphs++;
    file->has_graph = true;
}

static uint32_t find_id(const struct graphml *file, const struct xml_element *element,
                        const char *attribute, const struct names *names)
{
    const char *id = required(file, element, attribute);
    const uint32_t index = names_find(names, id);
    if (index == WEFT_NOWHERE)
        source_reject(file->draft.source, element->line,
                      "the %s '%s' is not declared; add a <%s> with that id", attribute,
                      excerpt_of(id).text, names == file->key_names ? "key" : "node");
    return index;
}

static void start_edge(struct graphml *file, const struct xml_element *element)
{
    const char *flag = xml_attribute(element, "directed");
    const bool is_true = flag && (is(flag, "true") || is(flag, "1"));
    if (flag && !is_true && !is(flag, "false") && !is(flag, "0"))
        source_reject(file->draft.source, element->line, "directed is '%s'; write true or false",
                      excerpt_of(flag).text);
    if (file->is_in_edge)
        source_reject(file->draft.source, element->line,
                      "the edge lies in another; close that one first");
    file->edge.from = find_id(file, element, "source", file->draft.names);
    file->edge.to = find_id(file, element, "target", file->draft.names);
    file->edge.cost = file->defaults[COST];
    file->edge.weight = file->defaults[WEIGHT];
    file->edge.two_way = !(flag ? is_true : file->is_directed[file->graphs]);
    file->edge_line = element->line;
    file->is_in_edge = true;
}

/* Whether the data are wanted. */
static bool start_data(struct graphml *file, const struct xml_element *element)
{
    if (!file->is_in_edge && (file->node == WEFT_NOWHERE || !file->points))
        return false;
    file->key = &file->keys[find_id(file, element, "key", file->key_names)];
    file->data_line = element->line;
    if (!counts(file, file->key) || file->is_in_edge != (file->key->meaning <= WEIGHT))
        file->key = NULL;
    return file->key != NULL;
}

static bool start_filling(void *context, const struct xml_element *element)
{
    struct graphml *file = context;
    const char *name = element->name;
    if (element->is_foreign || file->key || is(name, "key"))
        return false;
    if (is(name, "data"))
        return start_data(file, element);
    if (is(name, "graph"))
        start_graph(file, element);
    else if (is(name, "edge"))
        start_edge(file, element);
    else if (is(name, "node"))
        file->node = find_id(file, element, "id", file->draft.names);
    return true;
}

static void end_data(struct graphml *file, const char *text)
{
    const struct key *key = file->key;
    file->key = NULL;
    if (!*text)
        return;
    const double value = value_of(file, key, file->data_line, text);
    if (key->meaning == COST)
        file->edge.cost = value;
    else if (key->meaning == WEIGHT)
        file->edge.weight = value;
    else if (key->meaning == X)
        file->points[file->node].x = value;
    else
        file->points[file->node].y = value;
}

static void end_filling(void *context, const char *name, const char *text)
{
    struct graphml *file = context;
    if (file->key) {
        end_data(file, text);
    } else if (is(name, "graph")) {
        file->graphs--;
    } else if (is(name, "node")) {
        file->node = WEFT_NOWHERE;
    } else if (is(name, "edge")) {
        draft_add(&file->draft, file->edge_line, file->edge);
        file->is_in_edge = false;
    }
}

struct weft_topology *read_graphml(const struct source *source)
{
    struct graphml file = {
        .draft = {.source = source, .names = names_new(source->setup)},
        .key_names = names_new(source->setup),
        .defaults = {[COST] = 1, [WEIGHT] = 1, [X] = NAN, [Y] = NAN},
        .is_directed = {true},
        .node = WEFT_NOWHERE,
    };
    xml_parse(source, &(struct xml_handlers){start_declaring, end_declaring}, &file);
    apply_defaults(&file);
    xml_parse(source, &(struct xml_handlers){start_filling, end_filling}, &file);
    struct weft_topology *topology = draft_finish(&file.draft);
    topology->points = file.points;
    return topology;
}
