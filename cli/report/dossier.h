/* The run.json of a finished run, checked, and what it says of each table. */
#ifndef CLI_REPORT_DOSSIER_H
#define CLI_REPORT_DOSSIER_H

#include <limits.h>

#include "engine/results/geography.h"
#include "engine/run/declaration.h"
#include "engine/run/folder.h"
#include "engine/run/json_file.h"

enum table_role {
    TABLE_OF_MODEL,
    TABLE_OF_DEMOGRAPHY, /* the totals, pyramid or indicators of a run that has all three */
    TABLE_OF_MEASURES,
    TABLE_OF_HISTOGRAM,
    TABLE_OF_PICTURE,
    TABLE_OF_MAP,
    TABLE_OF_SITES,
    TABLE_OF_EDGES,
};

struct listed_table {
    char name[MAX_NAME_LENGTH + 1];
    enum table_role role;
    const char *columns;
};

struct dossier {
    char path[PATH_MAX + sizeof "/" RECORD_FILE];
    struct message *why;
    struct json_file file;
    char *measure_columns;
    bool is_demographic;
    struct lattice lattice; /* of the maps in the page; all 0 if there are none */
};

/* On false `why` has the place, the cause and the way out. Call dossier_close whatever the answer.
 */
bool dossier_open(struct dossier *dossier, const char *folder, struct message *why);
void dossier_close(struct dossier *dossier);

/* For an entry of the record's list of tables. */
bool dossier_table(const struct dossier *dossier, const cJSON *entry, struct listed_table *table);

#endif
