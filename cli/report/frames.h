/* A map's table as frames for the player: each a time, and the slots that changed. */
#ifndef CLI_REPORT_FRAMES_H
#define CLI_REPORT_FRAMES_H

#include "cli/report/sheet.h"
#include "engine/results/geography.h"

/* Writes the members that only a map's `Table` has. The sheet has so many `rows` and `times`. If
 * those are too many, frames are merged. A failure is the sheet's. */
void frames_put(FILE *page, struct sheet *sheet, struct lattice lattice, uint64_t rows,
                uint64_t times);

#endif
