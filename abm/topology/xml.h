/* Parsing a source as XML, with expat, during `setup`. The parser's memory is the run's, so a
 * handler may refuse at any point. Entity declarations are refused, and no other file is opened. */
#ifndef ABM_TOPOLOGY_XML_H
#define ABM_TOPOLOGY_XML_H

#include "engine/input/source.h"

struct xml_element {
    const char *name;        /* without its namespace */
    bool is_foreign;         /* its namespace is not that of the root */
    const char **attributes; /* names and values in turn */
    uint32_t line;
};

struct xml_handlers {
    /* On false the element is skipped, with all that is in it, and gets no `end`. */
    bool (*start)(void *context, const struct xml_element *element);
    /* The text is that since the last `start`, trimmed, and cut short if it is long. */
    void (*end)(void *context, const char *name, const char *text);
};

void xml_parse(const struct source *source, const struct xml_handlers *handlers, void *context);

/* NULL if it is absent. */
const char *xml_attribute(const struct xml_element *element, const char *name);

#endif
