/* Edge lists: two nodes and perhaps a cost on each line, or the columns that a header names. */
#include <stdlib.h>

#include "abm/topology/draft.h"
#include "abm/topology/edge_lines.h"
#include "engine/input/number.h"

enum { ABSENT = MAX_FIELDS, TITLE_LINES = 10 };

struct edge_list {
    struct draft draft;
    struct edge_lines lines;
    size_t from, to, cost, weight, type, width; /* columns, or ABSENT */
    bool has_header;
    uint32_t first_line, costless_line;
    size_t costs;
};

static bool is_one_of(const struct field *field, const char *names)
{
    for (size_t size = 0; *names; names += size + (names[size] == '|')) {
        size = strcspn(names, "|");
        if (same_name(field->start, field->size, names, size))
            return true;
    }
    return false;
}

static size_t column_named(const struct row *row, const char *names)
{
    for (size_t i = 0; i < row->count; i++)
        if (is_one_of(&row->fields[i], names))
            return i;
    return ABSENT;
}

static size_t column_ranked(const struct row *row, int (*rank)(const char *name, size_t size))
{
    size_t column = ABSENT;
    int best = 0;
    for (size_t i = 0; i < row->count; i++) {
        const int fit = rank(row->fields[i].start, row->fields[i].size);
        column = fit > best ? i : column;
        best = fit > best ? fit : best;
    }
    return column;
}

/* Two ids, perhaps with a cost or attributes. */
static bool may_be_edge(const struct edge_list *file)
{
    const struct row *row = &file->lines.row;
    if (row->count != 3)
        return row->count == 2;
    const struct field *cost = &row->fields[2];
    return is_one_of(cost, "inf|infinity") ||
           number_marks(draft_copy(&file->draft, cost->start, cost->size)) != MARK_NONE;
}

/* Nodes may be called source and target. `edge_above` is the separator of an earlier line that may
 * be an edge, or 0. */
static bool read_header(struct edge_list *file, char edge_above)
{
    const struct row *row = &file->lines.row;
    const size_t from = column_named(row, "source|from|src|origin|node1|sourceid|fromid|fromnode");
    const size_t to =
        column_named(row, "target|to|dst|dest|destination|node2|targetid|toid|tonode");
    if (from == ABSENT || to == ABSENT)
        return false;
    if (from + to == 1 && may_be_edge(file) && (row->count == 3 || file->lines.attributes))
        return false;
    if (row->count == 2 && edge_above == file->lines.separator_used)
        source_reject(file->draft.source, file->lines.line,
                      "this may be a header or an edge; put # in front of a title above it, or "
                      "put a header on the first line");
    file->has_header = true;
    file->from = from;
    file->to = to;
    file->cost = column_ranked(row, cost_rank);
    file->weight = column_ranked(row, weight_rank);
    file->type = column_named(row, "type|directed");
    file->width = file->lines.width = row->count;
    file->lines.begins_with_other = from > 0 && to > 0;
    file->lines.separator = file->lines.separator_used;
    if (file->cost == ABSENT && row->count > 2U + (file->weight != ABSENT) + (file->type != ABSENT))
        weft_setup_note(file->draft.source->setup,
                        "%s:%u: no column is called cost, length, distance or weight, so every "
                        "edge costs 1",
                        file->draft.source->path, file->lines.line);
    return true;
}

/* Leaves the cursor after the header, or at the start if there is none. */
static void find_header(struct edge_list *file)
{
    const struct source *source = file->draft.source;
    struct edge_lines *lines = &file->lines;
    const struct cursor start = lines->cursor;
    char separator = ' ', edge_above = '\0';
    for (int i = 0; i < TITLE_LINES && edge_lines_next(lines); i++) {
        if (read_header(file, edge_above)) {
            if (i > 0)
                weft_setup_note(source->setup, "%s:%u: the lines above this header are left out",
                                source->path, lines->line);
            return;
        }
        if (may_be_edge(file))
            edge_above = lines->separator_used;
        if (i == 0 && lines->separator_used != '\t')
            separator = lines->separator_used;
    }
    lines->cursor = start;
    lines->separator = separator;
    lines->directed_line = 0;
}

/* `otherwise` if the cell is empty. */
static const char *cell(const struct edge_list *file, size_t column, const char *otherwise)
{
    const struct row *row = &file->lines.row;
    return column < row->count && row->fields[column].size > 0 ? field_extract(&row->fields[column])
                                                               : otherwise;
}

/* Python's form, as in {'weight': 2.5, 'colour': 'red'}. NULL if no key fits. */
static const char *attribute(const struct edge_list *file,
                             int (*rank)(const char *name, size_t size))
{
    struct field key, value, chosen = {0};
    int best = 0;
    for (const char *at = file->lines.attributes; at && edge_lines_attribute(&at, &key, &value);) {
        const int fit = rank(key.start, key.size);
        chosen = fit > best ? value : chosen;
        best = fit > best ? fit : best;
    }
    return chosen.start ? draft_copy(&file->draft, chosen.start, chosen.size) : NULL;
}

/* A column called type may be about something else. */
static bool is_two_way(const struct edge_list *file)
{
    const struct row *row = &file->lines.row;
    if (file->type < row->count && is_one_of(&row->fields[file->type], "directed|true|yes"))
        return false;
    if (file->type < row->count && is_one_of(&row->fields[file->type], "undirected|false|no"))
        return true;
    return !file->lines.directed_line;
}

static void read_edge(struct edge_list *file)
{
    struct draft *draft = &file->draft;
    const uint32_t line = file->lines.line;
    if (file->lines.row.count > file->width)
        source_reject(draft->source, line, "the line has %zu fields; %s", file->lines.row.count,
                      file->has_header ? "give no more than the header has"
                                       : "write 'FROM TO' or 'FROM TO COST', or name the columns "
                                         "in a header such as 'source,target,cost'");
    const char *cost = attribute(file, cost_rank), *weight = attribute(file, weight_rank);
    struct weft_edge edge = {.two_way = is_two_way(file)};
    const char *from = cell(file, file->from, NULL), *to = cell(file, file->to, NULL);
    if (!from || !to)
        source_reject(draft->source, line,
                      "an edge needs two nodes; give both, and separate them alike on every line");
    cost = cell(file, file->cost, cost);
    weight = cell(file, file->weight, weight);
    edge.from = names_add(draft->names, from);
    edge.to = names_add(draft->names, to);
    edge.cost = cost ? draft_cost(draft, line, cost) : 1;
    edge.weight = weight ? draft_weight(draft, line, weight) : 1;
    draft_add(draft, line, edge);
    file->costs += cost != NULL;
    if (!cost && !file->costless_line)
        file->costless_line = line;
    if (!file->first_line)
        file->first_line = line;
}

struct numbered {
    uint64_t number;
    uint32_t region;
};

static int compare_numbered(const void *left, const void *right)
{
    const struct numbered *a = left, *b = right;
    if (a->number != b->number)
        return a->number < b->number ? -1 : 1;
    return (a->region > b->region) - (a->region < b->region);
}

/* If all ids are numbers, the regions follow their order: ids 0 to n - 1 are their own regions. */
static void order_by_number(struct draft *draft)
{
    struct weft_setup *setup = draft->source->setup;
    const struct names *old = draft->names;
    struct numbered *order = weft_setup_alloc(setup, old->count * sizeof *order);
    for (uint32_t region = 0; region < old->count; region++) {
        order[region].region = region;
        if (!whole_number(old->texts[region], &order[region].number))
            return;
    }
    qsort(order, old->count, sizeof *order, compare_numbered);
    uint32_t *moved = weft_setup_alloc(setup, old->count * sizeof *moved);
    draft->names = names_new(setup);
    for (uint32_t i = 0; i < old->count; i++)
        moved[order[i].region] = names_add(draft->names, old->texts[order[i].region]);
    for (size_t i = 0; i < draft->count; i++) {
        draft->edges[i].from = moved[draft->edges[i].from];
        draft->edges[i].to = moved[draft->edges[i].to];
    }
}

/* Two words that are never used again, above nothing but numbers, are not an edge. */
static void refuse_unknown_header(const struct edge_list *file)
{
    const struct draft *draft = &file->draft;
    if (file->has_header || draft->count < 2)
        return;
    uint64_t number = 0;
    for (uint32_t region = 0; region < draft->names->count; region++)
        if (whole_number(draft->names->texts[region], &number) != (region >= 2))
            return;
    for (size_t i = 1; i < draft->count; i++)
        if (draft->edges[i].from < 2 || draft->edges[i].to < 2)
            return;
    source_reject(draft->source, file->first_line,
                  "this looks like a header or a title; call the columns source and target, or "
                  "put # in front");
}

struct weft_topology *read_edge_list(const struct source *source)
{
    struct edge_list *file = weft_setup_alloc(source->setup, sizeof *file);
    file->draft = (struct draft){.source = source, .names = names_new(source->setup)};
    file->lines.source = source;
    file->lines.cursor = (struct cursor){source->text, 1};
    file->to = 1;
    file->cost = 2;
    file->width = 3;
    file->weight = file->type = ABSENT;

    find_header(file);
    while (edge_lines_next(&file->lines))
        read_edge(file);
    if (file->first_line && file->lines.directed_line > file->first_line)
        source_reject(source, file->lines.directed_line,
                      "'directed' comes after an edge; put it at the top");
    if (file->costless_line && (file->costs || (file->has_header && file->cost != ABSENT)))
        weft_setup_note(source->setup, "%s:%u: edges without a cost, such as this, cost 1",
                        source->path, file->costless_line);
    refuse_unknown_header(file);
    order_by_number(&file->draft);
    return draft_finish(&file->draft);
}
