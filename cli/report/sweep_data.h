/* What the page gets of a sweep: its manifest, summary.csv and bands.csv. Of a very large table it
 * gets the first settings. */
#ifndef CLI_REPORT_SWEEP_DATA_H
#define CLI_REPORT_SWEEP_DATA_H

#include <stdbool.h>
#include <stdio.h>

#include "engine/run/message.h"

/* Writes a `SweepData` of page/sweep.js. `manifest` is a file in the folder. On false `why` has the
 * place, the cause and the way out. */
bool sweep_data_put(FILE *page, const char *folder, const char *manifest, struct message *why);

#endif
