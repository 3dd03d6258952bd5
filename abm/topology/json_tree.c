#include "abm/topology/json_tree.h"

#include <string.h>

#include "engine/run/json_file.h"

/* cJSON keeps no positions, but its values come in the order of the text. */
struct scanner {
    const char *at;
    uint32_t line;
};

/* Moves past the start of the next key or value. False at the end. */
static bool scan(struct scanner *scanner)
{
    const char *at = scanner->at;
    for (; *at && ((unsigned char)*at <= ' ' || strchr(",:]}", *at)); at++)
        scanner->line += *at == '\n';
    if (!*at)
        return false;
    if (*at == '"') {
        for (at++; *at && *at != '"'; at++)
            at += *at == '\\' && at[1];
        at += *at == '"';
    } else {
        at += strchr("[{", *at) ? 1 : strcspn(at, ",:]}\"[{ \t\n");
    }
    scanner->at = at;
    return true;
}

struct copier {
    struct scanner scanner;
    struct json *values;
    char *texts;
};

static const char *copy_text(struct copier *copier, const char *text)
{
    const char *copy = copier->texts;
    copier->texts = stpcpy(copier->texts, text) + 1;
    return copy;
}

static enum json_kind kind_of(const cJSON *item)
{
    if (cJSON_IsArray(item) || cJSON_IsObject(item))
        return cJSON_IsArray(item) ? JSON_LIST : JSON_OBJECT;
    if (cJSON_IsString(item) || cJSON_IsNumber(item))
        return cJSON_IsString(item) ? JSON_TEXT : JSON_NUMBER;
    return cJSON_IsBool(item) ? JSON_FLAG : JSON_NULL;
}

/* cJSON limits the depth. */
static struct json *copy_value(struct copier *copier, const cJSON *item)
{
    struct json *value = copier->values++;
    if (item->string) {
        scan(&copier->scanner);
        value->key = copy_text(copier, item->string);
    }
    scan(&copier->scanner);
    value->line = copier->scanner.line;
    value->kind = kind_of(item);
    value->number = value->kind == JSON_FLAG ? cJSON_IsTrue(item) : item->valuedouble;
    value->text = value->kind == JSON_TEXT ? copy_text(copier, item->valuestring) : "";
    const struct json **link = &value->child;
    for (const cJSON *child = item->child; child; child = child->next, value->count++) {
        struct json *copy = copy_value(copier, child);
        *link = copy;
        link = &copy->next;
    }
    return value;
}

const struct json *json_tree(const struct source *source)
{
    /* Taking memory may refuse the run, so it comes before cJSON holds any. */
    const struct scanner start = {source->text, 1};
    size_t tokens = 0;
    for (struct scanner scanner = start; scan(&scanner);)
        tokens++;
    struct copier copier = {start, weft_setup_alloc(source->setup, tokens * sizeof(struct json)),
                            weft_setup_alloc(source->setup, strlen(source->text))};

    size_t line = 0;
    struct message why = {0};
    cJSON *root = json_parse(source->text, &line, &why);
    if (!root)
        source_reject(source, line < source->lines ? (uint32_t)line : source->lines, "%s",
                      why.text);
    const struct json *tree = copy_value(&copier, root);
    cJSON_Delete(root);
    return tree;
}

const struct json *json_member(const struct json *object, const char *key)
{
    for (const struct json *member = object->child; member; member = member->next)
        if (member->key && strcmp(member->key, key) == 0)
            return member;
    return NULL;
}

void json_check_keys(const struct source *source, const struct json *object,
                     const char *const *keys)
{
    for (const struct json *member = object->child; member; member = member->next) {
        size_t i = 0;
        while (keys[i] && strcmp(keys[i], member->key) != 0)
            i++;
        if (keys[i] && json_member(object, keys[i]) != member)
            source_reject(source, member->line, "\"%s\" is given twice; keep one", keys[i]);
        if (keys[i] || strcmp(member->key, "comment") == 0)
            continue;
        struct message known = {0};
        for (i = 0; keys[i]; i++)
            message_add(&known, "%s%s", i ? ", " : "", keys[i]);
        source_reject(source, member->line, "\"%s\" does not belong here; the keys are %s",
                      excerpt_of(member->key).text, known.text);
    }
}
