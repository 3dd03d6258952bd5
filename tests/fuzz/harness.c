#include "tests/fuzz/harness.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include <xxhash.h>

#include <weft/demography.h>

#include "engine/input/encoding.h"
#include "engine/run/run.h"
#include "engine/run/setup.h"

enum { MEMORY_LIMIT = 32 << 20, LONGEST_NAME = 40 };
enum {
    STRETCH_ONE_IN = 8192,
    SHORTEST = 6 << 10,
    LONGEST = 384 << 10,
    GROWTH = 8,
    LONGEST_PIECE = 16
};

static char folder[FUZZ_PATH - LONGEST_NAME - 1];
static DIR *listing;

void fault(const char *format, ...)
{
    struct message why = {0};
    va_list arguments;
    va_start(arguments, format);
    message_add_list(&why, format, arguments);
    va_end(arguments);
    fprintf(stderr, "FAULT: %s\n", why.text);
    abort();
}

static void check_line(const char *message)
{
    for (const char *at = message; *at; at++)
        if ((unsigned char)*at < ' ')
            fault("a message has a control character: %s", message);
    if (encoding_find_bad_utf8(message))
        fault("a message is not UTF-8: %s", message);
}

void check_outcome(const struct input *input, enum weft_status status, const char *message)
{
    if (status == WEFT_OK)
        return;
    if (status != WEFT_BAD_INPUT && status != WEFT_NO_RESOURCES)
        fault("the status is %d: %s", status, message);
    if (!strstr(message, input->folder))
        fault("a refusal does not name the file: %s", message);
    check_line(message);
}

static struct {
    const struct input *input;
    setup_reader *reader;
} current;

static void call_reader(struct weft_setup *setup)
{
    setup->start = FUZZ_START;
    setup->duration = FUZZ_UNTIL - FUZZ_START;
    current.reader(setup, current.input);
}

static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    fault("LP %u has an event of type %u", lp->id, event->type);
}

void read_in_setup(const struct input *input, setup_reader *reader)
{
    static const struct weft_model model = {.name = "fuzz",
                                            .params_size = sizeof(struct weft_demography),
                                            .setup = call_reader,
                                            .handle = handle};
    struct weft_run *run = weft_run_new(&model);
    MUST(run);
    current.input = input;
    current.reader = reader;
    struct plan plan = {.model = &model, .handle = handle, .memory_limit = MEMORY_LIMIT};
    setup_model(run, &plan);
    check_outcome(input, run->status, weft_run_error(run));
    for (size_t i = 0; i < run->note_count; i++)
        check_line(run->notes[i]);
    weft_run_free(run);
}

/* The size of the line "==> NAME <==" at `at`, or 0. A name cannot lead out of the folder. */
__attribute__((no_sanitize("coverage"))) static size_t name_file(const char *at, size_t left,
                                                                 struct file *file)
{
    char line[LONGEST_NAME + sizeof "==>  <==\n"] = "";
    memcpy(line, at, left < sizeof line - 1 ? left : sizeof line - 1);
    const char *name = line + strlen("==> ");
    const size_t size = strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_-./");
    if (memcmp(line, "==> ", 4) != 0 || size == 0 || size > LONGEST_NAME || *name == '.' ||
        strstr(name, "/.") || strncmp(name + size, " <==\n", 5) != 0)
        return 0;
    snprintf(file->path, sizeof file->path, "%s/%.*s", folder, (int)size, name);
    file->name = file->path + strlen(folder) + 1;
    return size + strlen("==>  <==\n");
}

/* False if its name is that of a folder, or lies more than one folder deep. */
static bool write_file(struct file *file, const char *bytes, size_t size)
{
    char *slash = strchr(file->name, '/');
    if (slash) {
        *slash = '\0';
        mkdir(file->path, 0700);
        *slash = '/';
    }
    const int descriptor = open(file->path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    if (descriptor < 0)
        return false;
    MUST(write(descriptor, bytes, size) == (ssize_t)size);
    close(descriptor);
    return true;
}

static void unpack(const char *at, const char *end, struct input *input)
{
    while (input->count < MOST_FILES && at < end) {
        struct file *file = &input->files[input->count];
        const size_t heading = name_file(at, (size_t)(end - at), file);
        if (heading == 0)
            return;
        at += heading;
        const char *next = memmem(at, (size_t)(end - at), "\n==> ", 5);
        if (!write_file(file, at, (size_t)((next ? next : end) - at)))
            return;
        input->count++;
        at = next ? next + 1 : end;
    }
}

__attribute__((no_sanitize("coverage"))) static void empty(DIR *entries)
{
    rewinddir(entries);
    for (const struct dirent *entry; (entry = readdir(entries));) {
        if (entry->d_name[0] == '.' || unlinkat(dirfd(entries), entry->d_name, 0) == 0)
            continue;
        DIR *inner = fdopendir(openat(dirfd(entries), entry->d_name, O_RDONLY | O_DIRECTORY));
        MUST(inner);
        empty(inner);
        closedir(inner);
        MUST(unlinkat(dirfd(entries), entry->d_name, AT_REMOVEDIR) == 0);
    }
}

static void remove_folder(void)
{
    rmdir(folder);
}

static void make_folder(void)
{
    const char *parent = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/weft-fuzz-XXXXXX", parent ? parent : "/dev/shm");
    MUST(mkdtemp(folder));
    listing = opendir(folder);
    MUST(listing && atexit(remove_folder) == 0);
}

/* A bit for each of the lowest descriptors that are free. */
static uint64_t free_descriptors(void)
{
    enum { PROBES = 3 };
    uint64_t bits = 0;
    int copies[PROBES];
    for (size_t i = 0; i < PROBES; i++)
        copies[i] = dup(dirfd(listing));
    for (size_t i = 0; i < PROBES; i++) {
        bits |= UINT64_C(1) << (copies[i] & 63);
        close(copies[i]);
    }
    return bits;
}

/* Returns the processor time. */
static clock_t try_input(const char *bytes, size_t size)
{
    struct input input = {.folder = folder};
    unpack(bytes, bytes + size, &input);
    const uint64_t descriptors = free_descriptors();
    const clock_t began = clock();
    if (input.count > 0)
        fuzz(&input);
    const clock_t spent = clock() - began;
    MUST(free_descriptors() == descriptors);
    empty(listing);
    return spent;
}

/* A part of an input to repeat. Its first number, if it is counted, differs in every copy. */
struct piece {
    size_t from, to;
    bool is_counted;
};

static struct piece choose_piece(const char *bytes, size_t size, uint64_t dice)
{
    struct piece piece = {.from = (dice >> 32) % size, .is_counted = dice >> 16 & 3};
    piece.to = piece.from + 1 + (dice >> 24) % LONGEST_PIECE;
    if (dice >> 20 & 3) { /* a whole line */
        const char *before = memrchr(bytes, '\n', piece.from);
        const char *after = memchr(bytes + piece.from, '\n', size - piece.from);
        piece.from = before ? (size_t)(before + 1 - bytes) : 0;
        piece.to = after ? (size_t)(after + 1 - bytes) : size;
    }
    piece.to = piece.to < size ? piece.to : size;
    return piece;
}

static clock_t try_stretched(const char *bytes, size_t size, struct piece piece, size_t added)
{
    char *text = NULL;
    size_t length = 0, number = piece.from;
    while (piece.is_counted && number < piece.to && (bytes[number] < '0' || bytes[number] > '9'))
        number++;
    FILE *out = open_memstream(&text, &length);
    MUST(out);
    fwrite(bytes, 1, piece.to, out);
    for (size_t copy = added / (piece.to - piece.from + 4) + 1; copy > 0; copy--) {
        fwrite(bytes + piece.from, 1, number - piece.from, out);
        if (piece.is_counted && number < piece.to)
            fprintf(out, "%zu", copy);
        fwrite(bytes + number, 1, piece.to - number, out);
    }
    fwrite(bytes + piece.to, 1, size - piece.to, out);
    MUST(fclose(out) == 0);
    const clock_t spent = try_input(text, length);
    free(text);
    return spent;
}

static bool looks_quadratic(clock_t shorter, clock_t longer)
{
    return longer > CLOCKS_PER_SEC / 2 && longer > shorter * 3 * GROWTH;
}

/* A single timing may be disturbed, so a suspect one is taken again. */
static void check_growth(const char *bytes, size_t size, uint64_t dice)
{
    const struct piece piece = choose_piece(bytes, size, dice);
    clock_t shorter = try_stretched(bytes, size, piece, SHORTEST);
    for (size_t added = (size_t)SHORTEST * GROWTH; added <= LONGEST; added *= GROWTH) {
        const clock_t longer = try_stretched(bytes, size, piece, added);
        if (looks_quadratic(shorter, longer) &&
            looks_quadratic(shorter, try_stretched(bytes, size, piece, added)))
            fault("%d times as many copies of bytes %zu to %zu take %ld µs in place of %ld: %.*s",
                  GROWTH, piece.from, piece.to, longer, shorter, (int)(piece.to - piece.from),
                  bytes + piece.from);
        shorter = longer;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *bytes = (const char *)data, *wanted = getenv("STRETCHES");
    if (!listing)
        make_folder();
    try_input(bytes, size);
    const uint64_t stretches =
        wanted ? strtoul(wanted, NULL, 10) : XXH3_64bits(data, size) % STRETCH_ONE_IN == 0;
    for (uint64_t i = 0; size > 0 && i < stretches; i++)
        check_growth(bytes, size, XXH3_64bits_withSeed(data, size, i + 1));
    return 0;
}
