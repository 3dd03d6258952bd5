/* A source parsed as JSON, in the run's memory and with a line for every value. So its reader may
 * refuse at any point. For `setup`. */
#ifndef ABM_TOPOLOGY_JSON_TREE_H
#define ABM_TOPOLOGY_JSON_TREE_H

#include "engine/input/source.h"

enum json_kind { JSON_NULL, JSON_FLAG, JSON_NUMBER, JSON_TEXT, JSON_LIST, JSON_OBJECT };

struct json {
    const struct json *child, *next;
    const char *key;  /* in an object */
    const char *text; /* "" unless it is text */
    double number;    /* 0 or 1 for a flag */
    enum json_kind kind;
    uint32_t line, count; /* of its children */
};

const struct json *json_tree(const struct source *source);

/* NULL if it is absent. */
const struct json *json_member(const struct json *object, const char *key);

/* Refuses a key that is there twice or is not among `keys`, which end with NULL. */
void json_check_keys(const struct source *source, const struct json *object,
                     const char *const *keys);

#endif
