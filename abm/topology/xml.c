#include "abm/topology/xml.h"

#include <expat.h>
#include <stdalign.h>
#include <string.h>

enum { CHUNK = 64 << 10, TEXT_SIZE = 256, SPACE_SIZE = 256, NAMESPACE_MARK = '\n' };

struct xml {
    const struct source *source;
    const struct xml_handlers *handlers;
    void *context;
    XML_Parser parser;
    size_t skipped; /* how deep it is in a skipped element */
    bool has_root;
    bool has_advanced;      /* an element has begun in this chunk */
    char space[SPACE_SIZE]; /* the root's namespace */
    char text[TEXT_SIZE];
    size_t text_size;
};

/* expat gives its allocator no context. */
static _Thread_local struct weft_setup *parsing_for;

struct block {
    alignas(max_align_t) size_t size;
};

static void *resize(void *old, size_t size)
{
    const size_t old_size = old ? ((struct block *)old)[-1].size : 0;
    if (old && size <= old_size)
        return old;
    struct block *block = weft_setup_alloc(parsing_for, sizeof *block + size);
    block->size = size;
    return old ? memcpy(block + 1, old, old_size) : block + 1;
}

static void *take(size_t size)
{
    return resize(NULL, size);
}

static void keep(void *block)
{
    (void)block;
}

static uint32_t line_of(const struct xml *xml)
{
    const XML_Size line = XML_GetCurrentLineNumber(xml->parser);
    return line < xml->source->lines ? (uint32_t)line : xml->source->lines;
}

static const char *local_name(const char *name)
{
    const char *mark = strrchr(name, NAMESPACE_MARK);
    return mark ? mark + 1 : name;
}

static void on_start(void *context, const char *name, const char **attributes)
{
    struct xml *xml = context;
    xml->has_advanced = true;
    if (xml->skipped) {
        xml->skipped++;
        return;
    }
    struct xml_element element = {local_name(name), false, attributes, line_of(xml)};
    const size_t space_size = (size_t)(element.name - name);
    if (!xml->has_root)
        memcpy(xml->space, name, space_size);
    xml->has_root = true;
    element.is_foreign = space_size > 0 && strncmp(xml->space, name, space_size) != 0;
    if (xml->handlers->start(xml->context, &element))
        xml->text_size = 0;
    else
        xml->skipped = 1;
}

static void on_text(void *context, const char *text, int size)
{
    struct xml *xml = context;
    for (int i = 0; i < size && !xml->skipped && xml->text_size < TEXT_SIZE - 1; i++)
        if (xml->text_size > 0 || (unsigned char)text[i] > ' ')
            xml->text[xml->text_size++] = text[i];
}

static void on_end(void *context, const char *name)
{
    struct xml *xml = context;
    if (xml->skipped) {
        xml->skipped--;
        return;
    }
    while (xml->text_size > 0 && (unsigned char)xml->text[xml->text_size - 1] <= ' ')
        xml->text_size--;
    xml->text[xml->text_size] = '\0';
    xml->handlers->end(xml->context, local_name(name), xml->text);
}

static void on_entity(void *context, const char *name, int is_parameter, const char *value,
                      int value_size, const char *base, const char *system_id,
                      const char *public_id, const char *notation)
{
    (void)is_parameter, (void)value, (void)value_size, (void)base;
    (void)system_id, (void)public_id, (void)notation;
    const struct xml *xml = context;
    source_reject(xml->source, line_of(xml),
                  "it declares the entity '%s', and entities are not read; write its text in full",
                  excerpt_of(name).text);
}

/* expat would go through all that were declared for each element. */
static void on_attribute_list(void *context, const char *element, const char *name,
                              const char *type, const char *fallback, int is_required)
{
    (void)element, (void)type, (void)fallback, (void)is_required;
    const struct xml *xml = context;
    source_reject(
        xml->source, line_of(xml),
        "it declares the attribute '%s', and <!ATTLIST> is not read; remove it, and write "
        "each value in its element",
        excerpt_of(name).text);
}

/* Its name comes with that of every element in it. */
static void on_namespace(void *context, const char *prefix, const char *name)
{
    (void)prefix;
    const struct xml *xml = context;
    if (name && strlen(name) + 1 >= SPACE_SIZE)
        source_reject(xml->source, line_of(xml), "the namespace '%s' has over %d bytes; shorten it",
                      excerpt_of(name).text, SPACE_SIZE - 2);
}

void xml_parse(const struct source *source, const struct xml_handlers *handlers, void *context)
{
    static const XML_Memory_Handling_Suite memory = {take, resize, keep};
    static const char mark[] = {NAMESPACE_MARK, '\0'};
    struct xml xml = {.source = source, .handlers = handlers, .context = context};
    parsing_for = source->setup;
    /* The text is UTF-8 by now, whatever it declares. */
    xml.parser = XML_ParserCreate_MM("UTF-8", &memory, mark);
    XML_SetUserData(xml.parser, &xml);
    XML_SetElementHandler(xml.parser, on_start, on_end);
    XML_SetCharacterDataHandler(xml.parser, on_text);
    XML_SetEntityDeclHandler(xml.parser, on_entity);
    XML_SetAttlistDeclHandler(xml.parser, on_attribute_list);
    XML_SetStartNamespaceDeclHandler(xml.parser, on_namespace);

    /* expat scans an unfinished tag or comment anew with each chunk, so those grow meanwhile. */
    size_t size = 0;
    for (const char *text = source->text; *text; text += size) {
        size = strnlen(text, xml.has_advanced ? CHUNK : CHUNK + 2 * size);
        xml.has_advanced = false;
        if (XML_Parse(xml.parser, text, (int)size, text[size] == '\0') != XML_STATUS_OK)
            source_reject(source, line_of(&xml),
                          "this is not well-formed XML (%s); see that the file is whole, and mend "
                          "its tags and quotes",
                          XML_ErrorString(XML_GetErrorCode(xml.parser)));
    }
}

const char *xml_attribute(const struct xml_element *element, const char *name)
{
    for (const char **at = element->attributes; *at; at += 2)
        if (strcmp(local_name(at[0]), name) == 0)
            return at[1];
    return NULL;
}
