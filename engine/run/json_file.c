#include "engine/run/json_file.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "engine/input/encoding.h"
#include "engine/run/json_value.h"
#include "engine/run/shortage.h"

static size_t line_at(const char *text, const char *place)
{
    size_t line = 1;
    for (; text < place; text++)
        line += *text == '\n' || (*text == '\r' && text[1] != '\n');
    return line;
}

/* Reads up to one byte past the limit. Returns 0 or an errno. */
static int read_bytes(struct json_file *file, int descriptor, size_t *size)
{
    struct stat status;
    file->is_regular = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
    const bool is_sized =
        file->is_regular && status.st_size > 0 && status.st_size < JSON_FILE_LIMIT;
    const size_t room = (is_sized ? (size_t)status.st_size : JSON_FILE_LIMIT) + 1;
    file->text = calloc(1, room + 1);
    if (!file->text)
        return ENOMEM;
    ssize_t got = 0;
    do {
        got = read(descriptor, file->text + *size, room - *size);
        *size += got > 0 ? (size_t)got : 0;
    } while (got > 0 || (got < 0 && errno == EINTR));
    return got < 0 ? errno : 0;
}

static bool convert(struct json_file *file, const struct encoding *encoding, size_t *size)
{
    char *bytes = file->text;
    file->text = calloc(1, *size * ENCODING_MAX_GROWTH + 1);
    const bool done = file->text && encoding_convert(encoding, bytes + encoding->mark_size,
                                                     *size - encoding->mark_size, file->text, size);
    free(bytes);
    return done;
}

/* JSON is always Unicode, so no code page is guessed. */
static bool decode(struct json_file *file, size_t size, const char *path, struct message *why)
{
    const struct encoding encoding = encoding_detect(file->text, size);
    const bool is_wide = encoding.name && !encoding.guessed;
    if (!is_wide)
        memset(file->text, ' ', encoding.mark_size);
    if ((is_wide && !convert(file, &encoding, &size)) || strlen(file->text) != size) {
        message_add(why, "%s: this is not text in UTF-8 or UTF-16; save it as UTF-8", path);
        return false;
    }
    const char *bad = encoding_find_bad_utf8(file->text);
    if (bad)
        message_add(why, "%s:%zu: the byte 0x%02X is not UTF-8; save the file as UTF-8", path,
                    line_at(file->text, bad), (unsigned char)*bad);
    return !bad;
}

/* The rest of the line, up to a few words, and not ending inside a character. */
static size_t excerpt_length(const char *text)
{
    size_t length = strcspn(text, "\r\n");
    if (length > 24)
        for (length = 24; (text[length] & 0xC0) == 0x80;)
            length++;
    return length;
}

cJSON *json_parse(const char *text, size_t *line, struct message *why)
{
    /* cJSON keeps the place of its last error in a global, which every parse writes. */
    static pthread_mutex_t parser = PTHREAD_MUTEX_INITIALIZER;
    const char *stop = text;
    pthread_mutex_lock(&parser);
    errno = 0;
    cJSON *root = cJSON_ParseWithOpts(text, &stop, true);
    const bool lacks_memory = errno == ENOMEM; /* cJSON itself does not tell */
    pthread_mutex_unlock(&parser);
    if (root)
        return root;

    *line = line_at(text, stop);
    if (lacks_memory)
        message_add_no_memory(why);
    else if (text[strspn(text, " \t\r\n")] == '\0')
        message_add(why, "the file is empty; it should hold JSON, such as {}");
    else if (stop[strspn(stop, " \t\r\n")] == '\0')
        message_add(why, "the JSON ends too soon; close every quote, bracket and brace, with no "
                         "comma before it");
    else
        message_add(why,
                    "this is not valid JSON at '%.*s'; look for a missing or extra comma, a word "
                    "without double quotes, a single backslash or a comment",
                    (int)excerpt_length(stop), stop);
    encoding_make_printable(why->text);
    return NULL;
}

static bool parse(struct json_file *file, const char *path, struct message *why)
{
    size_t line = 0;
    struct message cause = {0};
    file->root = json_parse(file->text, &line, &cause);
    if (!file->root)
        message_add(why, "%s:%zu: %s", path, line, cause.text);
    why->is_shortage |= cause.is_shortage;
    return file->root != NULL;
}

bool json_file_read_before(struct json_file *file, int folder, const char *path, const char *end,
                           struct message *why)
{
    *file = (struct json_file){0};
    size_t size = 0;
    const int descriptor = openat(folder, path, O_RDONLY | O_CLOEXEC);
    const int error = descriptor < 0 ? errno : read_bytes(file, descriptor, &size);
    if (descriptor >= 0)
        close(descriptor);
    char *cut = end && !error ? strstr(file->text, end) : NULL;
    if (cut)
        size = (size_t)(stpcpy(cut, "}") - file->text);
    if (error) {
        message_add(why, "%s: cannot read it", path);
        message_add_cause(why, error, "give the path of a JSON file");
    } else if (size > JSON_FILE_LIMIT) {
        message_add(why, "%s: it is over the limit of 1 MiB for JSON; check the path", path);
    } else if (decode(file, size, path, why) && parse(file, path, why)) {
        return true;
    }
    json_file_close(file);
    return false;
}

bool json_file_read(struct json_file *file, int folder, const char *path, struct message *why)
{
    return json_file_read_before(file, folder, path, NULL, why);
}

void json_file_close(struct json_file *file)
{
    cJSON_Delete(file->root);
    free(file->text);
    *file = (struct json_file){0};
}

/* Counts keys in the order of the text, up to and including that of `member`. */
static bool count_keys(const cJSON *parent, const cJSON *member, size_t *count)
{
    for (const cJSON *child = parent->child; child; child = child->next) {
        *count += child->string != NULL;
        if (child == member || count_keys(child, member, count))
            return true;
    }
    return false;
}

/* cJSON keeps no positions, but the nth key stands before the nth colon outside a string. */
size_t json_file_line(const struct json_file *file, const cJSON *member)
{
    size_t keys = 0;
    count_keys(file->root, member, &keys);
    const char *at = file->text;
    for (bool quoted = false; *at && keys > 0; at++) {
        if (*at == '\\' && at[1])
            at++;
        else if (*at == '"')
            quoted = !quoted;
        else if (*at == ':' && !quoted)
            keys--;
    }
    return line_at(file->text, at);
}

bool json_file_check_format(const struct json_file *file, const char *path, int readable,
                            struct message *why)
{
    const cJSON *format = json_get(file->root, "format");
    if (!format || cJSON_GetNumberValue(format) == readable)
        return true;
    message_add(why, "%s:%zu: ", path, json_file_line(file, format));
    if (cJSON_GetNumberValue(format) > readable)
        message_add(why,
                    "it has format %g, and this Weft reads format %d; use the version that wrote "
                    "it, or a later one",
                    format->valuedouble, readable);
    else
        message_add(why, "\"format\" is not one that Weft has written; make it %d", readable);
    return false;
}
