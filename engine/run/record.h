/* The contents of run.json. */
#ifndef ENGINE_RUN_RECORD_H
#define ENGINE_RUN_RECORD_H

#include <stdbool.h>

#include <cjson/cJSON.h>

#include "engine/kernel/simulate.h"
#include "engine/run/declaration.h"

/* In a printed record, what follows the list of its files and pictures. */
#define RECORD_AFTER_FILES ",\n\t\"lps\":"

enum { RECORD_FORMAT = 1 };

/* What is known before the simulation: how to repeat it, and under "tables" the files that it
 * will write. NULL if memory is out. */
cJSON *record_begin(const struct weft_run *run, const struct plan *plan);

/* Adds how the run ended. False if memory is out. */
bool record_end(cJSON *record, const struct weft_run *run, const struct outcome *outcome);

/* Takes over `item`. Either may be NULL because memory is out. Without a key, `parent` is a list.
 */
bool record_put(cJSON *parent, const char *key, cJSON *item);

/* Well-formed UTF-8 that the caller frees with cJSON_free, or NULL if memory is out. */
char *record_print(const cJSON *record);

/* Whether Weft wrote this JSON. */
bool record_is_recognised(const cJSON *json);

/* The list of the tables' file names. */
const cJSON *record_tables(const cJSON *record);

/* The name of the table in an entry of that list, or false. A record can be edited, and must not
 * be able to name a file outside its folder. */
bool record_table_name(const cJSON *entry, char name[MAX_NAME_LENGTH + 1]);

#endif
