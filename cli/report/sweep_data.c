#include "cli/report/sweep_data.h"

#include <fcntl.h>
#include <math.h>
#include <string.h>

#include "cli/report/cells.h"
#include "cli/sweep/columns.h"
#include "cli/sweep/manifest.h"
#include "cli/sweep/store.h"
#include "engine/input/source.h"
#include "engine/run/json_file.h"
#include "engine/run/json_value.h"
#include "engine/run/shortage.h"

enum { MOST_ROWS = 200000 };

static const char way_out[] = "mend the file, or repeat the sweep's command, which keeps its runs";

/* NULL if all that the page reads is there. */
static const char *missing_key(const cJSON *manifest)
{
    enum { TEXT = cJSON_String, NUMBER = cJSON_Number, OBJECT = cJSON_Object, LIST = cJSON_Array };
    /* clang-format off */
    static const struct json_key keys[] = {
        {"format", NUMBER}, {"version", TEXT}, {"command", LIST}, {"model", TEXT},
        {"parameters", OBJECT}, {"swept", LIST}, {"options", OBJECT}, {"measures", LIST},
        {"about", OBJECT}, {"settings", NUMBER}, {"replications", NUMBER}, {"notes", LIST},
        {"failures", LIST}, {"runs", NUMBER}, {"failed_runs", NUMBER}, {0}};
    /* clang-format on */
    return json_unmet_key(manifest, keys);
}

static bool check_manifest(const cJSON *manifest, const char *path, bool is_finished,
                           struct message *why)
{
    const char *key = missing_key(manifest);
    if (!is_finished && !json_get(manifest, "runs"))
        message_add(why, "%s: the sweep was cut off; repeat its command, which does the rest",
                    path);
    else if (key)
        message_add(why, "%s: \"%s\" is missing, or not as Weft writes it; mend the file", path,
                    key);
    return why->length == 0;
}

static bool is_measure(const cJSON *manifest, const char *name)
{
    name += strncmp(name, MEASURE_PREFIX, strlen(MEASURE_PREFIX)) == 0 ? strlen(MEASURE_PREFIX) : 0;
    return json_get(json_get(json_get(manifest, "about"), "measures"), name) ||
           strcmp(name, "end_time") == 0 || strcmp(name, "committed_events") == 0;
}

/* The first column names the measure, and the last numbers the setting. 0 on failure. */
static uint32_t check_row(const struct sheet *sheet, const cJSON *manifest)
{
    const double settings = fmin(json_get(manifest, "settings")->valuedouble, MAX_SETTINGS);
    double setting = 0;
    if (!is_measure(manifest, sheet_cell(sheet, 0)))
        sheet_refuse(sheet, "the sweep has no measure '%s'", excerpt_of(sheet_cell(sheet, 0)).text);
    else if (sheet_number(sheet, sheet->columns - 1, &setting) &&
             !(setting >= 1 && setting <= settings && setting == floor(setting)))
        sheet_refuse(sheet, "the column setting must have a number from 1 to %g", settings);
    return sheet->why->length ? 0 : (uint32_t)setting;
}

/* False unless it reaches the end. */
static bool put_rows(FILE *page, struct sheet *sheet, const cJSON *manifest)
{
    for (uint32_t rows = 0, before = 0; sheet_next(sheet); rows++) {
        const uint32_t setting = check_row(sheet, manifest);
        if (!setting || (rows >= MOST_ROWS && setting != before))
            return false;
        before = setting;
        fputs(rows ? ",\n[" : "\n[", page);
        for (size_t column = 0; column < sheet->columns; column++) {
            put_cell(page, sheet, column, column ? CELL_NUMBER : CELL_TEXT);
            putc(column + 1 < sheet->columns ? ',' : ']', page);
        }
    }
    return true;
}

static bool put_table(FILE *page, const char *folder, const char *file, const char *columns,
                      const cJSON *manifest, struct message *why)
{
    struct message path = {0};
    message_add(&path, "%s/%s", folder, file);
    struct sheet sheet;
    const size_t parameters = (size_t)cJSON_GetArraySize(json_get(manifest, "parameters"));
    fputs("{\"rows\":[", page);
    const bool is_whole = sheet_open_wider(&sheet, path.text, columns, parameters, way_out, why) &&
                          put_rows(page, &sheet, manifest);
    fprintf(page, "],\"isCut\":%s}", is_whole ? "false" : "true");
    sheet_close(&sheet);
    return why->length == 0;
}

static bool put_all(FILE *page, const char *folder, const cJSON *manifest, struct message *why)
{
    char *json = cJSON_PrintUnformatted(manifest);
    if (!json) {
        message_add_no_memory(why);
        return false;
    }
    fputs("{\"sweep\":", page);
    put_json(page, json);
    cJSON_free(json);
    fputs(",\n\"summary\":", page);
    if (!put_table(page, folder, SUMMARY_FILE, SUMMARY_COLUMNS, manifest, why))
        return false;
    fputs(",\n\"bands\":", page);
    const bool done = put_table(page, folder, BANDS_FILE, BANDS_COLUMNS, manifest, why);
    putc('}', page);
    return done;
}

bool sweep_data_put(FILE *page, const char *folder, const char *manifest, struct message *why)
{
    struct message path = {0};
    message_add(&path, "%s/%s", folder, manifest);
    struct json_file file;
    if (!json_file_read(&file, AT_FDCWD, path.text, why))
        return false;
    const bool is_finished = strcmp(manifest, SWEEP_FILE) == 0;
    const bool done = json_file_check_format(&file, path.text, SWEEP_FORMAT, why) &&
                      check_manifest(file.root, path.text, is_finished, why) &&
                      put_all(page, folder, file.root, why);
    json_file_close(&file);
    return done;
}
