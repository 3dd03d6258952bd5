/* The shortest-path format of the ninth DIMACS challenge. */
#include <inttypes.h>
#include <stdio.h>
#include <strings.h>

#include "abm/topology/draft.h"

enum { WORDS = 4, NAME_SIZE = sizeof "4294967295" };

struct dimacs {
    struct draft draft;
    uint32_t line;
    uint64_t arcs; /* as declared */
};

/* Whether the line has exactly WORDS. */
static bool split(char *line, const char *words[WORDS])
{
    char *rest = NULL;
    for (size_t i = 0; i < WORDS; i++) {
        words[i] = strtok_r(i ? NULL : line, " \t", &rest);
        if (!words[i])
            return false;
    }
    return strlen(words[0]) == 1 && !strtok_r(NULL, " \t", &rest);
}

static void read_problem(struct dimacs *file, char *line)
{
    const struct source *source = file->draft.source;
    const char *words[WORDS];
    uint64_t nodes = 0;
    if (file->draft.regions_line)
        source_reject(source, file->line, "line %u is a 'p' line too; keep one graph in a file",
                      file->draft.regions_line);
    if (!split(line, words) || strcasecmp(words[1], "sp") != 0 || !whole_number(words[2], &nodes) ||
        !whole_number(words[3], &file->arcs))
        source_reject(source, file->line,
                      "this is not the 'p' line of a shortest-path file; write 'p sp NODES ARCS'");
    if (nodes < 1 || nodes > WEFT_MAX_LPS)
        source_reject(source, file->line, "it declares %" PRIu64 " nodes; give 1 to %d", nodes,
                      WEFT_MAX_LPS);
    file->draft.regions = (uint32_t)nodes;
    file->draft.regions_line = file->line;
}

static uint32_t read_node(const struct dimacs *file, const char *text)
{
    uint64_t node = 0;
    if (!whole_number(text, &node) || node < 1 || node > file->draft.regions)
        source_reject(file->draft.source, file->line,
                      "there is no node '%s'; use 1 to %u, as line %u declares",
                      excerpt_of(text).text, file->draft.regions, file->draft.regions_line);
    return (uint32_t)(node - 1);
}

static void read_arc(struct dimacs *file, char *line)
{
    const struct source *source = file->draft.source;
    const char *words[WORDS];
    if (!file->draft.regions_line)
        source_reject(source, file->line, "an arc comes first; put 'p sp NODES ARCS' before it");
    if (!split(line, words))
        source_reject(source, file->line,
                      "an arc needs exactly two nodes and a length; write 'a FROM TO LENGTH'");
    struct weft_edge edge = {.weight = 1};
    edge.from = read_node(file, words[1]);
    edge.to = read_node(file, words[2]);
    edge.cost = draft_cost(&file->draft, file->line, words[3]);
    draft_add(&file->draft, file->line, edge);
}

static void read_line(struct dimacs *file, char *line)
{
    line += strspn(line, " \t");
    if (*line == 'p' || *line == 'P')
        read_problem(file, line);
    else if (*line == 'a' || *line == 'A')
        read_arc(file, line);
    else if (!strchr("cC#", *line))
        source_reject(file->draft.source, file->line,
                      "'%s' is not a line of a DIMACS file; begin it with c, p or a",
                      excerpt_of(line).text);
}

static struct names *names_from_one(struct weft_setup *setup, uint32_t count)
{
    struct names *names = names_new(setup);
    char *text = weft_setup_alloc(setup, (size_t)count * NAME_SIZE);
    for (uint32_t node = 1; node <= count; node++, text += NAME_SIZE) {
        snprintf(text, NAME_SIZE, "%u", node);
        names_add(names, text);
    }
    return names;
}

struct weft_topology *read_dimacs(const struct source *source)
{
    struct dimacs file = {.draft.source = source};
    char *rest = source->text;
    for (file.line = 1; file.line <= source->lines; file.line++)
        read_line(&file, strsep(&rest, "\n"));
    if (!file.draft.regions_line)
        source_reject(source, source->lines,
                      "the file ends without a 'p' line; add 'p sp NODES ARCS'");
    if (file.arcs != file.draft.count)
        source_reject(source, file.draft.regions_line,
                      "it declares %" PRIu64 " arcs, but the file has %zu; see that the file is "
                      "whole, or mend the count",
                      file.arcs, file.draft.count);
    draft_check_regions(&file.draft);
    file.draft.names = names_from_one(source->setup, file.draft.regions);
    struct weft_topology *topology = draft_finish(&file.draft);
    topology->is_directed = true;
    return topology;
}
