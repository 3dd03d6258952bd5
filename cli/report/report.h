/* The report.html of a run's or a sweep's folder. */
#ifndef CLI_REPORT_REPORT_H
#define CLI_REPORT_REPORT_H

#include <stdbool.h>

#include <weft/run.h>

#include "engine/run/message.h"

/* Writes it all at once, or leaves the folder as it was. Then `why` has the place, the cause and
 * the way out, and the status is WEFT_NO_RESOURCES if the disk is at fault. */
enum weft_status report_write(const char *folder, struct message *why);

/* The same, for a command that has just written the folder. It says where the report is, or why
 * there is none. */
enum weft_status report_add(const char *folder, bool is_quiet);

/* The line that report_add prints when it succeeds. */
void report_announce(const char *folder);

#endif
