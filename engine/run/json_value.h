/* Looking into cJSON's values, and building those that Weft writes. Numbers are written so that
 * they read back exactly. Any thread may call these on a value of its own. */
#ifndef ENGINE_RUN_JSON_VALUE_H
#define ENGINE_RUN_JSON_VALUE_H

#include <stdbool.h>
#include <stdint.h>

#include <cjson/cJSON.h>

/* NULL if there is no such member, or no object. */
static inline cJSON *json_get(const cJSON *object, const char *key)
{
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

struct json_key {
    const char *name;
    int types; /* of cJSON */
};

/* The first of the keys, which end with zeros, that is missing or of another type; or NULL. */
const char *json_unmet_key(const cJSON *object, const struct json_key *keys);

/* These are false if memory is out, as it was if `parent` or `item` is NULL. Without a key,
 * `parent` is a list. The first takes over `item` either way. */
bool json_put(cJSON *parent, const char *key, cJSON *item);
bool json_put_text(cJSON *parent, const char *key, const char *text); /* null for NULL */
bool json_put_count(cJSON *parent, const char *key, uint64_t count);
bool json_put_real(cJSON *parent, const char *key, double value); /* an infinity goes in quotes */

/* Well-formed UTF-8 that the caller frees with cJSON_free, or NULL if memory is out. */
char *json_print(const cJSON *value);

#endif
