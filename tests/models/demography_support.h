/* What the tests of the demography model share. */
#ifndef TESTS_MODELS_DEMOGRAPHY_SUPPORT_H
#define TESTS_MODELS_DEMOGRAPHY_SUPPORT_H

#include "models/bundled.h"
#include "tests/models/projection_support.h"
#include "tests/support/simulation.h"

/* A result table whose cells hold no commas. It lasts until the test ends. */
struct sheet {
    size_t rows, columns;
    char **cells; /* the header, and then row by row */
};

struct sheet sheet_read(const char *path);
const char *sheet_text(struct sheet sheet, size_t row, const char *column);

/* An empty cell is 0. */
double sheet_number(struct sheet sheet, size_t row, const char *column);
bool sheet_is(struct sheet sheet, size_t row, const char *column, const char *text);
double sheet_sum(struct sheet sheet, const char *column);

/* Runs the model sequentially into the folder "r", and asserts that it succeeds. */
void run_demography(const char *settings);

#endif
