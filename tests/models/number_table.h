/* A result table that holds only numbers. It lasts until the test ends. */
#ifndef TESTS_MODELS_NUMBER_TABLE_H
#define TESTS_MODELS_NUMBER_TABLE_H

#include <stddef.h>

enum { MOST_COLUMNS = 16 };

struct table {
    size_t count;
    double (*rows)[MOST_COLUMNS];
    const double *last;
};

/* Asserts that it has a row. An empty cell is NaN. */
struct table table_of(const char *path);

double sum_of(struct table table, size_t column);

#endif
