/* What the page gets of a table: all of it, some of its times, or its first rows. The page's size
 * is bounded whatever the table's, and a long log is never read through. */
#ifndef CLI_REPORT_EXTRACT_H
#define CLI_REPORT_EXTRACT_H

#include "cli/report/dossier.h"
#include "cli/report/sheet.h"

/* Writes a `Table` of page/data.js. On false the sheet has failed. */
bool extract_table(FILE *page, const struct dossier *dossier, const struct listed_table *table,
                   struct sheet *sheet);

#endif
