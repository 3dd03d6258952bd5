/* summary.csv and bands.csv: each setting's measures at the end, and over time. */
#ifndef CLI_SWEEP_SUMMARY_H
#define CLI_SWEEP_SUMMARY_H

#include "cli/sweep/journal.h"

/* Of those among the first `rows` runs that ended well. On false the design's base has failed. */
bool summary_write(const struct journal *journal, uint32_t rows);

#endif
