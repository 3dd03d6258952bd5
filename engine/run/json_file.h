/* A JSON file, parsed, with the means to say on which line something stands. Any thread may
 * call these on a file of its own. */
#ifndef ENGINE_RUN_JSON_FILE_H
#define ENGINE_RUN_JSON_FILE_H

#include <stdbool.h>
#include <stddef.h>

#include <cjson/cJSON.h>

#include "engine/run/message.h"

enum { JSON_FILE_LIMIT = 1 << 20 }; /* bytes */

struct json_file {
    char *text; /* in UTF-8 */
    cJSON *root;
    bool is_regular; /* and not a pipe */
};

/* Reads UTF-8 or UTF-16 from `path`, relative to the descriptor `folder` or AT_FDCWD. On false
 * `why` has the place, the cause and the way out, and there is nothing to close. */
bool json_file_read(struct json_file *file, int folder, const char *path, struct message *why);

/* The same for an object that may have been cut short: only its members before `end`, if that text
 * is there. */
bool json_file_read_before(struct json_file *file, int folder, const char *path, const char *end,
                           struct message *why);
void json_file_close(struct json_file *file);

/* The line of the key of `member`, which belongs to an object of this file. */
size_t json_file_line(const struct json_file *file, const cJSON *member);

/* False if it has a "format" other than `readable`. Ask this first: in a later format, any other
 * key may mean something else. */
bool json_file_check_format(const struct json_file *file, const char *path, int readable,
                            struct message *why);

/* For cJSON_Delete. On NULL `why` has the cause and the way out, and `line` the place. Any thread
 * may call it, which does not hold for cJSON's own parser. */
cJSON *json_parse(const char *text, size_t *line, struct message *why);

#endif
