/* The reader of each format, for `setup`. One that returns a bool gives false for a file of another
 * format, though it may have put tabs between the columns. */
#ifndef ABM_DEMOGRAPHY_FORMATS_H
#define ABM_DEMOGRAPHY_FORMATS_H

#include "abm/demography/records.h"

/* A row for each record. */
struct records tidy_records(const struct source *source, const struct request *request);

/* The text files of the Human Mortality Database and the Human Fertility Database. */
bool database_records(const struct source *source, enum content wanted, struct records *records);

bool socsim_records(const struct source *source, enum content wanted, struct records *records);

/* `found` is what the file holds, as in "deaths". */
WEFT_NORETURN void reject_content(const struct source *source, uint32_t line, const char *found,
                                  enum content wanted);

#endif
