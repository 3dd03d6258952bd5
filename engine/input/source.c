#include "engine/input/source.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "engine/input/encoding.h"
#include "engine/run/setup.h"
#include "engine/run/shortage.h"

/* Room after the text for a last line end and the NUL. */
enum { SLACK = 2, CHUNK = 1 << 20 };

void source_reject(const struct source *source, uint32_t line, const char *format, ...)
{
    char message[SOURCE_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (line == 0)
        weft_setup_reject(source->setup, "%s: %s", source->path, message);
    weft_setup_reject(source->setup, "%s:%u: %s", source->path, line, message);
}

struct excerpt excerpt_of(const char *text)
{
    struct excerpt excerpt = {{0}};
    size_t size = strnlen(text, EXCERPT_BYTES);
    while (size > 0 && ((unsigned char)text[size] & 0xC0) == 0x80)
        size--;
    encoding_make_printable(memcpy(excerpt.text, text, size));
    if (text[size] != '\0')
        memcpy(excerpt.text + size, "...", sizeof "...");
    return excerpt;
}

static WEFT_NORETURN void reject_unreadable(const struct source *source, int error)
{
    struct message why = {0};
    message_add(&why, "%s: cannot be read", source->path);
    message_add_cause(&why, error, "check the path and its permissions");
    if (why.is_shortage)
        setup_run_short(source->setup, why.text);
    weft_setup_reject(source->setup, "%s", why.text);
}

static WEFT_NORETURN void reject_oversize(const struct source *source)
{
    source_reject(source, 0,
                  "the file is larger than the limit of %d MiB; keep only the rows "
                  "and columns that the run needs",
                  SOURCE_MAX_BYTES >> 20);
}

/* Reads to the end, or until `bytes` is full or plainly not text. Returns 0 or an errno. */
static int read_bytes(const char *path, char *bytes, size_t capacity, size_t *size)
{
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (file < 0)
        return errno;
    int error = 0;
    while (*size < capacity && !encoding_foreign_format(bytes, *size)) {
        const size_t room = capacity - *size;
        const ssize_t got = read(file, bytes + *size, room < CHUNK ? room : CHUNK);
        if (got < 0 && errno == EINTR)
            continue;
        if (got <= 0) {
            error = got < 0 ? errno : 0;
            break;
        }
        *size += (size_t)got;
    }
    close(file);
    return error;
}

/* The files of /proc have a size of 0 too. */
static bool is_empty(const char *path)
{
    char first = 0;
    size_t size = 0;
    return read_bytes(path, &first, 1, &size) != 0 || size == 0;
}

/* The most bytes that the file can rightly have. A pipe does not tell. */
static size_t expected_size(const struct source *source)
{
    struct stat status;
    if (stat(source->path, &status) != 0)
        reject_unreadable(source, errno);
    if (S_ISDIR(status.st_mode))
        source_reject(source, 0, "this is a folder; name a file in it");
    if (!S_ISREG(status.st_mode) || (status.st_size == 0 && !is_empty(source->path)))
        return SOURCE_MAX_BYTES;
    if (status.st_size > SOURCE_MAX_BYTES)
        reject_oversize(source);
    return (size_t)status.st_size;
}

/* Returns the size of the text, which is then UTF-8. */
static size_t decode(struct source *source, size_t size)
{
    const struct encoding encoding = encoding_detect(source->text, size);
    source->text += encoding.mark_size;
    source->guessed = encoding.guessed;
    size -= encoding.mark_size;
    if (!encoding.name)
        return size;

    char *text = weft_setup_alloc(source->setup, size * ENCODING_MAX_GROWTH + SLACK);
    size_t text_size = 0;
    if (!encoding_convert(&encoding, source->text, size, text, &text_size))
        source_reject(source, 0, "the text cannot be decoded as %s; save it as CSV in UTF-8",
                      encoding.name);
    source->text = text;
    return text_size;
}

static bool is_binary(char byte)
{
    return (unsigned char)byte < '\t';
}

static void unify_lines(struct source *source, size_t size, size_t longest)
{
    char *const text = source->text;
    size_t out = 0, line_start = 0;
    if (size > 0 && text[size - 1] == '\x1A') /* DOS marks the end of a file so */
        size--;
    if (size > 0 && text[size - 1] != '\n')
        text[size++] = '\n';
    for (size_t in = 0; in < size; in++) {
        const char byte = text[in];
        if (is_binary(byte))
            source_reject(source, source->lines + 1,
                          "the byte %d is not text; save the table as CSV", byte);
        if (byte == '\r' && text[in + 1] == '\n')
            continue;
        text[out++] = (char)(byte == '\r' ? '\n' : byte);
        if (text[out - 1] == '\n') {
            source->lines++;
            line_start = out;
        } else if (out - line_start > longest) {
            source_reject(source, source->lines + 1,
                          "the line is longer than the limit of %d bytes; put each row on a "
                          "line of its own",
                          SOURCE_MAX_LINE);
        }
    }
    text[out] = '\0';
}

static struct source load(struct weft_setup *setup, const char *path, size_t longest_line)
{
    if (!path || !*path)
        weft_setup_reject(setup, "an input file is not named; give its path as a parameter");
    struct source source = {.setup = setup, .path = path};
    setup_reads(setup, path);
    const size_t expected = expected_size(&source);
    source.text = weft_setup_alloc(setup, expected + SLACK);

    size_t size = 0;
    const int error = read_bytes(path, source.text, expected + 1, &size);
    if (error != 0)
        reject_unreadable(&source, error);
    const char *format = encoding_foreign_format(source.text, size);
    if (format)
        source_reject(&source, 0, "this is %s, not text; save the table as CSV", format);
    if (size > SOURCE_MAX_BYTES)
        reject_oversize(&source);
    if (size > expected)
        source_reject(&source, 0, "the file grew while it was read; run again once it is written");

    unify_lines(&source, decode(&source, size), longest_line);
    return source;
}

struct source source_load(struct weft_setup *setup, const char *path)
{
    return load(setup, path, SOURCE_MAX_LINE);
}

struct source source_load_document(struct weft_setup *setup, const char *path)
{
    return load(setup, path, SIZE_MAX);
}
