/* Running a bundled stepped model, and reading its tables as numbers. */
#ifndef TESTS_MODELS_SHEET_H
#define TESTS_MODELS_SHEET_H

#include <math.h>

#include <criterion/criterion.h>

#include "models/bundled.h"
#include "tests/support/steps.h"

enum { MOST_COLUMNS = 13, MOST_ROWS = 1024 };

/* The first three columns of every turtles.csv. */
enum { ID, X, Y };

/* A text is read as its first letter, and an empty cell as NaN. */
struct sheet {
    size_t count;
    double rows[MOST_ROWS][MOST_COLUMNS];
};

/* In order of the first column, which is the time or a turtle's id. It lasts to the test's end. */
const struct sheet *read_sheet(const char *path, const char *header);

/* The row with that first cell, or NULL. */
const double *find_row(const struct sheet *sheet, double first);

/* Without an error, and to its end. */
void assert_ran(struct result result);

/* It asks for one measure, unless the settings name some, since pictures take most of the time. The
 * run's folder is "out". */
const struct sheet *turtles_at(const struct weft_model *model, const char *settings, int tick);

double last_measure(const struct weft_model *model, const char *settings, const char *name);

/* By the shortest way round a torus. */
static inline double offset(double from, double to, double size)
{
    return remainder(to - from, size);
}

static inline int wrapped(double at, int size)
{
    return ((int)floor(at) % size + size) % size;
}

#endif
