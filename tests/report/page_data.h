/* What the command has put in a report for its scripts. */
#ifndef TESTS_REPORT_PAGE_DATA_H
#define TESTS_REPORT_PAGE_DATA_H

#include "tests/support/files.h"

/* The `Data` of page/data.js in the folder's report.html. A failure fails the test. */
const cJSON *data_in_page(const char *folder);

#endif
