/* runs.csv, which grows as the sweep goes on. A run gets its row once all before it have theirs.
 * So a part is balanced among the settings, and does not favour runs that end quickly. On false the
 * design's base has failed. */
#ifndef CLI_SWEEP_RUNS_H
#define CLI_SWEEP_RUNS_H

#include "cli/sweep/journal.h"

struct runs_table {
    const struct journal *journal;
    FILE *file;
    off_t length; /* of the whole rows */
    uint32_t rows;
};

/* Writes the file anew, from what the journal has. Call runs_close whatever the answer. */
bool runs_open(struct runs_table *table, const struct journal *journal);
void runs_close(struct runs_table *table);

/* Appends the rows that have become due. */
bool runs_extend(struct runs_table *table);

#endif
