/* A graph while its file is read, and the readers of the formats. All are for `setup`, and refuse
 * with the file and the line. */
#ifndef ABM_TOPOLOGY_DRAFT_H
#define ABM_TOPOLOGY_DRAFT_H

#include "abm/topology/names.h"
#include "abm/topology/topology.h"
#include "engine/input/source.h"

struct draft {
    const struct source *source;
    uint32_t regions; /* if there are no names */
    uint32_t regions_line;
    struct names *names; /* or NULL */
    struct weft_edge *edges;
    size_t count, capacity;
    size_t loops; /* edges from a node to itself */
    uint32_t first_loop_line;
    uint32_t point_line, comma_line; /* of the latest number with each mark */
};

/* Room for one more than `count` items. A moved array stays in the run's memory. */
void *draft_grow(const struct draft *draft, void *items, size_t count, size_t *capacity,
                 size_t item_size);

char *draft_copy(const struct draft *draft, const char *text, size_t size);

void draft_add(struct draft *draft, uint32_t line, struct weft_edge edge);

/* A cost may be "inf". */
double draft_cost(struct draft *draft, uint32_t line, const char *text);
double draft_weight(struct draft *draft, uint32_t line, const char *text);

/* How well a column or an attribute of this name fits. 0 is not at all; higher is better. */
int cost_rank(const char *name, size_t size);
int weight_rank(const char *name, size_t size);

/* Refuses a count of `regions` that is out of all proportion to the edges. */
void draft_check_regions(const struct draft *draft);

struct weft_topology *draft_finish(const struct draft *draft);

/* Each may change the source's text. */
struct weft_topology *read_dimacs(const struct source *source);
struct weft_topology *read_edge_list(const struct source *source);
struct weft_topology *read_graphml(const struct source *source);
struct weft_topology *read_json_topology(const struct source *source);

#endif
