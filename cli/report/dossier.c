#include "cli/report/dossier.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/results/gauge.h"
#include "engine/run/json_value.h"
#include "engine/run/record.h"
#include "engine/run/shortage.h"

static const cJSON *about(const struct dossier *dossier, const char *key)
{
    return json_get(json_get(dossier->file.root, "about"), key);
}

static bool refuse(const struct dossier *dossier, const cJSON *place, const char *key)
{
    const bool is_root = place == dossier->file.root;
    message_add(dossier->why,
                "%s:%zu: \"%.80s\" is missing, or not as Weft writes it; mend the file, or repeat "
                "the run",
                dossier->path, is_root ? 1 : json_file_line(&dossier->file, place), key);
    return false;
}

static bool check(const struct dossier *dossier, const cJSON *object, const struct json_key *keys)
{
    const char *key = json_unmet_key(object, keys);
    return !key || refuse(dossier, json_get(object, key) ? json_get(object, key) : object, key);
}

static bool check_each(const struct dossier *dossier, const cJSON *parent,
                       const struct json_key *keys)
{
    const cJSON *member = NULL;
    cJSON_ArrayForEach(member, parent)
        if (!check(dossier, member, keys))
            return false;
    return true;
}

static bool check_format(const struct dossier *dossier)
{
    if (!json_file_check_format(&dossier->file, dossier->path, RECORD_FORMAT, dossier->why))
        return false;
    if (!record_is_recognised(dossier->file.root))
        message_add(dossier->why,
                    "%s:1: this is not the record of a run; name the folder that 'weft run' wrote",
                    dossier->path);
    return dossier->why->length == 0;
}

/* All that the page needs. A key that a later release adds must not be asked for here, or older
 * folders would not open. */
static bool check_keys(const struct dossier *dossier)
{
    enum { TEXT = cJSON_String, HELP = cJSON_String | cJSON_NULL, NUMBER = cJSON_Number };
    enum { OBJECT = cJSON_Object, LIST = cJSON_Array, TIME = TEXT | NUMBER };
    /* clang-format off */
    static const struct json_key run[] = {
        {"model", TEXT}, {"parameters", OBJECT}, {"options", OBJECT}, {"tables", LIST},
        {"about", OBJECT}, {"lps", NUMBER}, {"start_time", TIME}, {"end_time", TIME},
        {"stop_reason", TEXT}, {"error", HELP}, {"notes", LIST}, {"digest", TEXT}, {"kernel", TEXT},
        {"workers", NUMBER}, {"committed_events", NUMBER}, {"processed_events", NUMBER},
        {"rollbacks", NUMBER}, {"cross_state_visits", NUMBER}, {"rebinds", NUMBER},
        {"setup_seconds", NUMBER}, {"run_seconds", NUMBER}, {"events_per_second", NUMBER},
        {"undone_events", NUMBER}, {"peak_rss_bytes", NUMBER}, {"placement", LIST}, {0}};
    static const struct json_key explained[] = {
        {"model", HELP}, {"parameters", OBJECT}, {"tables", OBJECT}, {"measures", OBJECT}, {0}};
    static const struct json_key table[] = {{"columns", TEXT}, {"help", HELP}, {0}};
    static const struct json_key measure[] = {{"kind", TEXT}, {"help", HELP}, {0}};
    static const struct json_key load[] = {
        {"lps", NUMBER}, {"processed_events", NUMBER}, {"busy_seconds", NUMBER}, {0}};
    /* clang-format on */
    const cJSON *root = dossier->file.root;
    return check(dossier, root, run) && check(dossier, json_get(root, "about"), explained) &&
           check_each(dossier, about(dossier, "tables"), table) &&
           check_each(dossier, about(dossier, "measures"), measure) &&
           check_each(dossier, json_get(root, "placement"), load);
}

static bool read_lattice(struct dossier *dossier)
{
    const cJSON *map = about(dossier, "map");
    if (!map)
        return true;
    const double width = cJSON_GetNumberValue(json_get(map, "width"));
    const double height = cJSON_GetNumberValue(json_get(map, "height"));
    const double stride = cJSON_GetNumberValue(json_get(map, "stride"));
    if (!(width >= 1 && height >= 1 && width * height <= WEFT_MAX_LPS) ||
        !cJSON_IsString(json_get(map, "shape")))
        return refuse(dossier, map, "map");
    dossier->lattice = lattice_thinned((uint32_t)width, (uint32_t)height);
    return stride == 1 || stride == dossier->lattice.stride || refuse(dossier, map, "stride");
}

static enum table_role role_of_measure(const cJSON *measure)
{
    const char *kind = cJSON_GetStringValue(json_get(measure, "kind"));
    if (strcmp(kind, "map") == 0)
        return TABLE_OF_MAP;
    if (strcmp(kind, "picture") == 0)
        return TABLE_OF_PICTURE;
    return strcmp(kind, "histogram") == 0 ? TABLE_OF_HISTOGRAM : TABLE_OF_MEASURES;
}

static bool list_measure_columns(struct dossier *dossier)
{
    size_t size = 0;
    FILE *list = open_memstream(&dossier->measure_columns, &size);
    if (list) {
        fputs("time", list);
        const cJSON *measure = NULL;
        cJSON_ArrayForEach(measure, about(dossier, "measures"))
            if (role_of_measure(measure) == TABLE_OF_MEASURES)
                fprintf(list, ",%s", measure->string);
    }
    if (list && fclose(list) == 0)
        return true;
    message_add_no_memory(dossier->why);
    return false;
}

static const char *columns_of(const struct dossier *dossier, const char *table)
{
    return cJSON_GetStringValue(json_get(json_get(about(dossier, "tables"), table), "columns"));
}

/* A model may add columns to these. */
static const struct {
    const char *name, *columns;
} demography[] = {{"totals", "year,population"},
                  {"pyramid", "year,sex,age_from,age_to,count"},
                  {"indicators", "year"}};

enum { DEMOGRAPHIC_TABLES = sizeof demography / sizeof *demography };

static bool is_demographic(const struct dossier *dossier)
{
    for (size_t i = 0; i < DEMOGRAPHIC_TABLES; i++) {
        const char *columns = columns_of(dossier, demography[i].name);
        const size_t length = strlen(demography[i].columns);
        if (!columns || strncmp(columns, demography[i].columns, length) != 0 ||
            (columns[length] && columns[length] != ','))
            return false;
    }
    return true;
}

bool dossier_open(struct dossier *dossier, const char *folder, struct message *why)
{
    *dossier = (struct dossier){.why = why};
    snprintf(dossier->path, sizeof dossier->path, "%s/" RECORD_FILE, folder);
    if (!json_file_read(&dossier->file, AT_FDCWD, dossier->path, why) || !check_format(dossier) ||
        !check_keys(dossier))
        return false;
    dossier->is_demographic = is_demographic(dossier);
    return read_lattice(dossier) && list_measure_columns(dossier);
}

void dossier_close(struct dossier *dossier)
{
    json_file_close(&dossier->file);
    free(dossier->measure_columns);
}

static enum table_role role_of(const struct dossier *dossier, const char *name)
{
    const cJSON *measure = json_get(about(dossier, "measures"), name);
    if (strcmp(name, "measures") == 0)
        return TABLE_OF_MEASURES;
    if (measure && role_of_measure(measure) != TABLE_OF_MEASURES)
        return role_of_measure(measure);
    if (strcmp(name, SITES_TABLE) == 0)
        return TABLE_OF_SITES;
    if (strcmp(name, EDGES_TABLE) == 0)
        return TABLE_OF_EDGES;
    for (size_t i = 0; dossier->is_demographic && i < DEMOGRAPHIC_TABLES; i++)
        if (strcmp(name, demography[i].name) == 0)
            return TABLE_OF_DEMOGRAPHY;
    return TABLE_OF_MODEL;
}

static bool is_repeated(const struct dossier *dossier, const cJSON *entry)
{
    const cJSON *first = record_tables(dossier->file.root)->child;
    while (!cJSON_Compare(first, entry, true))
        first = first->next;
    return first != entry;
}

bool dossier_table(const struct dossier *dossier, const cJSON *entry, struct listed_table *table)
{
    const char *const fixed_columns[] = {[TABLE_OF_MEASURES] = dossier->measure_columns,
                                         [TABLE_OF_HISTOGRAM] = HISTOGRAM_COLUMNS,
                                         [TABLE_OF_PICTURE] = PICTURE_COLUMNS,
                                         [TABLE_OF_MAP] = MAP_COLUMNS,
                                         [TABLE_OF_SITES] = SITES_COLUMNS,
                                         [TABLE_OF_EDGES] = EDGES_COLUMNS};
    if (!record_table_name(entry, table->name) || is_repeated(dossier, entry))
        return refuse(dossier, record_tables(dossier->file.root), "tables");
    table->role = role_of(dossier, table->name);
    table->columns =
        fixed_columns[table->role] ? fixed_columns[table->role] : columns_of(dossier, table->name);
    if (!table->columns)
        return refuse(dossier, about(dossier, "tables"), table->name);
    return table->role < TABLE_OF_MAP || dossier->lattice.stride ||
           refuse(dossier, json_get(dossier->file.root, "about"), "map");
}
