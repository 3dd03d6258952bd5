/* What the tables of a sweep share: their first columns, which are the parameters, and their cells.
 *
 * No two columns of a table have one name. Weft's own keep theirs. A parameter that has one of
 * those, of any of the tables, gets "parameter." in front in all of them, so that they can be
 * joined. A measure that clashes in runs.csv gets "measure.". */
#ifndef CLI_SWEEP_COLUMNS_H
#define CLI_SWEEP_COLUMNS_H

#include <stdio.h>

#include "cli/sweep/design.h"

#define MEASURE_PREFIX "measure."
#define RUN_COLUMNS "replication,seed,digest,status,stop_reason,end_time,committed_events"
#define ERROR_COLUMN "error"
#define SUMMARY_COLUMNS "measure,runs,mean,sd,ci_low,ci_high,min,max,setting"
#define BANDS_COLUMNS "measure,time,runs,mean,ci_low,ci_high,setting"

/* These end with a comma, unless they write nothing. */
void columns_put_parameters(FILE *file, const struct design *design);
void columns_put_setting(FILE *file, const struct design *design, uint32_t setting);
void columns_put_measure(FILE *file, const struct design *design, uint32_t measure);
void columns_put_real(FILE *file, double value); /* an empty cell for NaN */

/* Of less than MESSAGE_SIZE bytes. It is quoted and guarded as in a run's tables. */
void columns_put_text(FILE *file, const char *text);

#endif
