#include "tests/support/files.h"

#include <ftw.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <criterion/criterion.h>

struct kept {
    struct kept *next;
    void *memory;
};

/* What is reachable from here is no leak. */
static struct kept *volatile kept;

static char scratch[PATH_MAX];
static pid_t scratch_owner;
static char project[PATH_MAX];

static void *keep(void *memory)
{
    struct kept *entry = malloc(sizeof *entry);
    if (!entry || !memory)
        abort();
    *entry = (struct kept){kept, memory};
    kept = entry;
    return memory;
}

char *text_of_list(const char *format, va_list arguments)
{
    char *text = NULL;
    return keep(vasprintf(&text, format, arguments) < 0 ? NULL : text);
}

char *text_of(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = text_of_list(format, arguments);
    va_end(arguments);
    return text;
}

char *repeated(const char *piece, size_t times)
{
    const char *counter = strstr(piece, "%zu");
    char *text = keep(calloc(times + 1, strlen(piece) + (counter ? 20 : 0) + 1)), *end = text;
    for (; times > 0; times--)
        end = counter ? end + sprintf(end, "%.*s%zu%s", (int)(counter - piece), piece, times,
                                      counter + 3)
                      : stpcpy(end, piece);
    return text;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

static void remove_scratch(void)
{
    if (getpid() == scratch_owner)
        nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

/* `make test` starts the tests in the project's root. */
char *project_path(const char *name)
{
    cr_assert(*project || getcwd(project, sizeof project));
    return text_of("%s/%s", project, name);
}

void enter_scratch(void)
{
    cr_assert(!*scratch, "a test has one scratch folder");
    project_path("");
    const char *parent = getenv("TMPDIR");
    char *name = text_of("%s/weft-test-XXXXXX", parent ? parent : "/tmp");
    cr_assert(mkdtemp(name) && realpath(name, scratch) && chdir(scratch) == 0, "cannot make %s",
              name);
    setenv("XDG_CACHE_HOME", text_of("%s/.cache", scratch), 1);
    scratch_owner = getpid();
    atexit(remove_scratch);
}

char *build_path(const char *name)
{
    char *program = keep(realpath("/proc/self/exe", NULL));
    return text_of("%s/%s", dirname(program), name);
}

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

char *read_file(const char *path)
{
    FILE *file = fopen(path, "re");
    cr_assert(file, "cannot read %s", path);
    char *text = NULL;
    size_t room = 0;
    const bool is_empty = getdelim(&text, &room, '\0', file) < 0;
    fclose(file);
    if (!is_empty)
        return keep(text);
    free(text);
    return text_of("%s", "");
}

cJSON *read_json(const char *path)
{
    cJSON *json = cJSON_ParseWithOpts(read_file(path), NULL, true);
    cr_assert(json, "%s is not JSON", path);
    return keep(json);
}

void write_bytes(const char *path, const void *bytes, size_t size)
{
    for (const char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/'))
        mkdir(text_of("%.*s", (int)(slash - path), path), 0777);
    FILE *file = fopen(path, "we");
    cr_assert(file, "cannot create %s", path);
    const size_t written = fwrite(bytes, 1, size, file);
    cr_assert(fclose(file) == 0 && written == size, "cannot write %s", path);
}

void write_file(const char *path, const char *text)
{
    write_bytes(path, text, strlen(text));
}

const cJSON *json_at(const cJSON *json, const char *path)
{
    for (char *rest = text_of("%s", path); rest;)
        json = cJSON_GetObjectItemCaseSensitive(json, strsep(&rest, "/"));
    cr_assert(json, "the JSON has no %s", path);
    return json;
}

const char *json_text(const cJSON *json, const char *path)
{
    const cJSON *member = json_at(json, path);
    cr_assert(cJSON_IsString(member), "%s is not a text", path);
    return member->valuestring;
}

double json_number(const cJSON *json, const char *path)
{
    const cJSON *member = json_at(json, path);
    cr_assert(cJSON_IsNumber(member), "%s is not a number", path);
    return member->valuedouble;
}

void expect_contains(const char *text, const char *part)
{
    cr_expect(strstr(text, part), "expected \"%s\" in \"%s\"", part, text);
}
