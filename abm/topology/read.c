/* Telling the format of a topology file: by its content, and failing that by its extension. */
#include <strings.h>

#include "abm/topology/draft.h"

typedef struct weft_topology *reader(const struct source *source);

static const char blank[] = " \t\n";

/* What follows `word` and any blanks, or NULL if the text does not begin with it. */
static const char *after(const char *text, const char *word)
{
    if (!text || strncasecmp(text, word, strlen(word)) != 0)
        return NULL;
    text += strlen(word);
    return text + strspn(text, blank);
}

/* An edge list may have nodes called c and p, but no line such as "p sp 4 5". */
static bool is_dimacs(const char *text)
{
    while (*text == 'c' || *text == 'C' || *text == '#')
        text = after(strchr(text, '\n'), "\n");
    const char *counts = after(after(text, "p"), "sp");
    const size_t digits = counts ? strspn(counts, "0123456789") : 0;
    return digits > 0 && counts[digits + strspn(counts + digits, " \t")] != '\n';
}

static bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot + 1, extension) == 0;
}

/* Their lines could pass for edges. */
static const char *other_format(const char *path, const char *text)
{
    if (after(text, "%%MatrixMarket"))
        return "Matrix Market";
    if (after(text, "*Vertices") || after(text, "*Network"))
        return "Pajek";
    if (after(after(text, "graph"), "[") || has_extension(path, "gml"))
        return "GML";
    if (after(text, "digraph ") || after(after(text, "graph"), "{") || has_extension(path, "dot"))
        return "DOT";
    return NULL;
}

static reader *reader_for(const struct source *source)
{
    const char *text = after(source->text, ""), *path = source->path;
    if (*text == '<')
        return read_graphml;
    if (*text == '{' || *text == '[')
        return read_json_topology;
    if (is_dimacs(text) || has_extension(path, "gr") || has_extension(path, "dimacs"))
        return read_dimacs;
    if (has_extension(path, "graphml") || has_extension(path, "xml"))
        return read_graphml;
    if (has_extension(path, "json"))
        return read_json_topology;
    const char *other = other_format(path, text);
    if (other)
        source_reject(source, 1, "this is the %s format; save it as GraphML or an edge list",
                      other);
    return read_edge_list;
}

struct weft_topology *weft_topology_read(struct weft_setup *setup, const char *path)
{
    const struct source source = source_load_document(setup, path);
    if (!*after(source.text, ""))
        source_reject(&source, 1, "the file is empty; give JSON, GraphML, DIMACS or an edge list");
    return reader_for(&source)(&source);
}
