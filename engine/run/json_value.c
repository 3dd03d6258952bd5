#include "engine/run/json_value.h"

#include <math.h>

#include "engine/input/encoding.h"
#include "engine/run/numeral.h"

const char *json_unmet_key(const cJSON *object, const struct json_key *keys)
{
    for (; keys->name; keys++) {
        const cJSON *member = json_get(object, keys->name);
        if (!member || !(member->type & keys->types))
            break;
    }
    return keys->name;
}

bool json_put(cJSON *parent, const char *key, cJSON *item)
{
    if (key ? cJSON_AddItemToObject(parent, key, item) : cJSON_AddItemToArray(parent, item))
        return true;
    cJSON_Delete(item);
    return false;
}

bool json_put_text(cJSON *parent, const char *key, const char *text)
{
    return json_put(parent, key, text ? cJSON_CreateString(text) : cJSON_CreateNull());
}

/* cJSON's own printing would round the largest counts, and may lose a double's last digit. */
bool json_put_count(cJSON *parent, const char *key, uint64_t count)
{
    return json_put(parent, key, cJSON_CreateRaw(numeral_of_integer(count).text));
}

bool json_put_real(cJSON *parent, const char *key, double value)
{
    const struct numeral numeral = numeral_of_real(value);
    return isfinite(value) ? json_put(parent, key, cJSON_CreateRaw(numeral.text))
                           : json_put_text(parent, key, numeral.text);
}

char *json_print(const cJSON *value)
{
    char *text = cJSON_Print(value);
    for (char *bad = text; bad && (bad = encoding_find_bad_utf8(bad));)
        *bad = '?';
    return text;
}
