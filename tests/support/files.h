/* Files for tests. Every test is a process of its own, and what these functions return lasts until
 * it exits. A failure fails the test. */
#ifndef TESTS_SUPPORT_FILES_H
#define TESTS_SUPPORT_FILES_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#include <cjson/cJSON.h>

#include <weft/api.h>

WEFT_PRINTF(1) char *text_of(const char *format, ...);
__attribute__((format(printf, 1, 0))) char *text_of_list(const char *format, va_list arguments);

/* `piece` so many times. A %zu in it counts down to 1. */
char *repeated(const char *piece, size_t times);

/* Makes an empty folder the working directory. It is removed when the test ends. A suite can ask
 * for it with `TestSuite(name, .init = enter_scratch)`. */
void enter_scratch(void);

/* Absolute paths, of a file in this build's folder and of one relative to the project's root. */
char *build_path(const char *name);
char *project_path(const char *name);

bool file_exists(const char *path);
char *read_file(const char *path);
cJSON *read_json(const char *path);

/* These create the folders above the file. */
void write_file(const char *path, const char *text);
void write_bytes(const char *path, const void *bytes, size_t size);

/* A member that must exist. A path such as "options/seed" leads into objects. */
const cJSON *json_at(const cJSON *json, const char *path);
const char *json_text(const cJSON *json, const char *path);
double json_number(const cJSON *json, const char *path);

void expect_contains(const char *text, const char *part);

#endif
