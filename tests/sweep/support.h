/* For the tests of sweeps. A failure fails the test. */
#ifndef TESTS_SWEEP_SUPPORT_H
#define TESTS_SWEEP_SUPPORT_H

#include "tests/support/command.h"

#define SWEEP(...) WEFT("sweep", "--quiet", __VA_ARGS__)

/* Enters a scratch folder, and builds walk.c.txt there as walk.so. */
void enter_with_walk(void);

/* 0 if there is no such file. */
size_t lines_in(const char *path);

/* Rows count from 1. For cells that have no comma, and none before them. */
const char *cell_at(const char *path, size_t row, const char *column);
double number_at(const char *path, size_t row, const char *column);

/* All its cells, with spaces between them. */
const char *column_of(const char *path, const char *column);

void expect_same_tables(const char *folder, const char *other);
#endif
