#include "abm/topology/draft.h"

#include <strings.h>

#include "engine/input/fields.h"
#include "engine/input/number.h"

/* A graph may declare this many more nodes than its edges could join. So a wrong count in a small
 * file cannot take all memory. */
enum { MAX_SPARE_NODES = 1000000 };

void *draft_grow(const struct draft *draft, void *items, size_t count, size_t *capacity,
                 size_t item_size)
{
    if (count < *capacity)
        return items;
    *capacity = 2 * count + 64;
    void *moved = weft_setup_alloc(draft->source->setup, *capacity * item_size);
    return count ? memcpy(moved, items, count * item_size) : moved;
}

char *draft_copy(const struct draft *draft, const char *text, size_t size)
{
    return memcpy(weft_setup_alloc(draft->source->setup, size + 1), text, size);
}

void draft_add(struct draft *draft, uint32_t line, struct weft_edge edge)
{
    if (edge.from == edge.to && draft->loops++ == 0)
        draft->first_loop_line = line;
    draft->edges = draft_grow(draft, draft->edges, draft->count, &draft->capacity, sizeof edge);
    draft->edges[draft->count++] = edge;
}

/* Beside 2,5 the number 1.300 is not what it would be alone. */
static void check_marks(struct draft *draft, uint32_t line, const char *text)
{
    draft->point_line = strchr(text, '.') ? line : draft->point_line;
    draft->comma_line = strchr(text, ',') ? line : draft->comma_line;
    if (draft->point_line && draft->comma_line)
        source_reject(draft->source, line,
                      "numbers have a point on line %u and a comma on line %u; use one decimal "
                      "mark, and no mark for thousands",
                      draft->point_line, draft->comma_line);
}

/* A comma is the decimal mark only where it cannot be anything else. */
static double read_value(struct draft *draft, uint32_t line, const char *text, const char *what,
                         const char *advice)
{
    const enum marks marks = number_marks(text);
    double value = 0;
    if (marks == MARK_BOTH && strchr(text, ','))
        source_reject(draft->source, line,
                      "the comma in the %s '%s' may mark decimals or thousands; use a decimal "
                      "point, and no mark for thousands",
                      what, excerpt_of(text).text);
    if (!number_parse(text, marks == MARK_COMMA ? MARK_COMMA : MARK_POINT, &value))
        source_reject(draft->source, line, "the %s '%s' is not a number; %s", what,
                      excerpt_of(text).text, advice);
    check_marks(draft, line, text);
    if (!is_weight(value))
        source_reject(draft->source, line, "the %s %s is %s; %s", what, excerpt_of(text).text,
                      value < 0 ? "negative" : "above 1e100", advice);
    return value;
}

double draft_cost(struct draft *draft, uint32_t line, const char *text)
{
    if (strcasecmp(text, "inf") == 0 || strcasecmp(text, "infinity") == 0)
        return INFINITY;
    return read_value(draft, line, text, "cost", "give 0 or more, or inf for a closed edge");
}

double draft_weight(struct draft *draft, uint32_t line, const char *text)
{
    return read_value(draft, line, text, "probability", "give 0 or more");
}

static int rank_in(const char *const *list, int count, const char *name, size_t size)
{
    for (int i = 0; i < count; i++)
        if (same_name(name, size, list[i], strlen(list[i])))
            return count - i;
    return 0;
}

int cost_rank(const char *name, size_t size)
{
    static const char *const list[] = {"cost", "length", "distance", "weight"};
    return rank_in(list, sizeof list / sizeof *list, name, size);
}

int weight_rank(const char *name, size_t size)
{
    static const char *const list[] = {"probability", "prob"};
    return rank_in(list, sizeof list / sizeof *list, name, size);
}

void draft_check_regions(const struct draft *draft)
{
    if (draft->regions > 2 * draft->count + MAX_SPARE_NODES)
        source_reject(draft->source, draft->regions_line,
                      "it declares %u nodes, of which over a million have no edge; mend the count",
                      draft->regions);
}

struct weft_topology *draft_finish(const struct draft *draft)
{
    const struct source *source = draft->source;
    const uint32_t regions = draft->names ? draft->names->count : draft->regions;
    if (regions == 0)
        source_reject(source, source->lines, "the file ends without a node or an edge; add some");
    if (draft->loops)
        weft_setup_note(source->setup,
                        "%s:%u: edges from a node to itself are left out (%zu in all)",
                        source->path, draft->first_loop_line, draft->loops);
    struct weft_topology *topology =
        topology_of_edges(source->setup, regions, draft->edges, draft->count);
    topology->names = draft->names;
    return topology;
}
