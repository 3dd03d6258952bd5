/* The contents of run.json. Within a format, a key keeps its name and meaning; keys may be added.
 * For the thread that has the run. */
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

/* Whether Weft wrote this JSON, for a run or a sweep and in any format. */
bool record_is_recognised(const cJSON *json);

/* The list of the tables' file names. */
const cJSON *record_tables(const cJSON *record);

/* The name of the table in an entry of that list, or false. A record can be edited, and must not
 * be able to name a file outside its folder. */
bool record_table_name(const cJSON *entry, char name[MAX_NAME_LENGTH + 1]);

#endif
