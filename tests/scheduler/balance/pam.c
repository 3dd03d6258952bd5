/* PAM against R's `pam`, and against the definition. */
#include <math.h>
#include <stdlib.h>

#include <criterion/criterion.h>

#include "scheduler/balance/numbers.h"
#include "scheduler/balance/pam.h"
#include "tests/support/files.h"

enum { MOST = 80, MOST_COLUMNS = 8, ALL_SWAPS = 1000 };

static double points[MOST][MOST_COLUMNS];
static float distances[MOST * MOST];
static uint32_t n, medoids[MOST];

static void measure(void)
{
    for (uint32_t a = 0; a < n; a++) {
        for (uint32_t b = 0; b < n; b++) {
            double sum = 0;
            for (int column = 0; column < MOST_COLUMNS; column++)
                sum += fabs(points[a][column] - points[b][column]);
            distances[a * n + b] = (float)sum;
        }
    }
}

static double solve(uint32_t k, uint32_t swaps)
{
    const size_t size = pam_memory(n) + SCRATCH_PADDING;
    char *block = malloc(size);
    const struct pam pam = {distances, n, k, medoids};
    const double total = pam_solve(&pam, swaps, (struct scratch){block, size});
    free(block);
    return total;
}

static double total_of(const uint32_t *picks, uint32_t k)
{
    double total = 0;
    for (uint32_t point = 0; point < n; point++) {
        double nearest = INFINITY;
        for (uint32_t slot = 0; slot < k; slot++)
            nearest = fmin(nearest, distances[point * n + picks[slot]]);
        total += nearest;
    }
    return total;
}

/* The least total that replacing one medoid, from slot `first` on, can give. */
static double best_replacement(uint32_t first, uint32_t k)
{
    double best = INFINITY;
    for (uint32_t slot = first; slot < k; slot++) {
        uint32_t picks[MOST];
        memcpy(picks, medoids, sizeof picks);
        for (picks[slot] = 0; picks[slot] < n; picks[slot]++)
            best = fmin(best, total_of(picks, k));
    }
    return best;
}

/* Whole coordinates keep the sums exact, and make ties and equal points common. */
Test(balance_pam, every_step_is_the_best_that_brute_force_finds)
{
    uint64_t chance = 1;
    for (int trial = 0; trial < 150; trial++) {
        n = 1 + draw_below(&chance, 24);
        for (uint32_t i = 0; i < 2 * n; i++)
            points[i / 2][i % 2] = draw_below(&chance, trial % 2 ? 1000 : 4);
        measure();
        const uint32_t k = 1 + draw_below(&chance, (uint32_t)fewer(n, 7));
        double total = solve(k, 0);
        for (uint32_t size = 1; size <= k; size++)
            cr_assert_eq(total_of(medoids, size), best_replacement(size - 1, size));
        for (uint32_t swaps = 1; swaps <= 4; swaps++) {
            cr_assert_eq(total, total_of(medoids, k));
            const double expected = best_replacement(0, k);
            total = solve(k, swaps);
            cr_assert_eq(total, expected, "trial %d, swap %u", trial, swaps);
        }
    }
}

/* The rows of a file, without its header. */
static char *rows_of(const char *name, const char *ending)
{
    const char *path = project_path(text_of("../shared/data/kmedoids/%s%s", name, ending));
    if (!file_exists(path))
        cr_skip_test("R's results are not in ../shared/data/kmedoids");
    return strchr(read_file(path), '\n') + 1;
}

static void expect_row(char *row)
{
    char *at;
    const uint32_t k = (uint32_t)strtoul(row, &at, 10);
    const double total = solve(k, strncmp(at, ",build,", 7) == 0 ? 0 : ALL_SWAPS);
    at = strchr(at + 1, ',');
    for (uint32_t i = 0; i < k; i++) {
        const unsigned long expected = strtoul(at + 1, &at, 10);
        bool found = false;
        for (uint32_t slot = 0; slot < k; slot++)
            found |= medoids[slot] + 1 == expected;
        cr_expect(found, "%lu is missing for %s", expected, row);
    }
    const double sum = strtod(at + 1, &at);
    const double mean = strtod(at + 1, &at);
    cr_expect_float_eq(total, sum, 1e-3, "%s", row);
    cr_expect_float_eq(total / n, mean, 1e-5, "%s", row);
}

static void expect_as_r(const char *name, int cases)
{
    char *rest = rows_of(name, ".csv");
    for (char *row; (row = strtok_r(rest, "\r\n", &rest)); n++) {
        cr_assert_lt(n, MOST);
        for (int column = 0; *row && column < MOST_COLUMNS; column++)
            points[n][column] = strtod(row + (*row == ','), &row);
    }
    measure();
    rest = rows_of(name, ".expected.csv");
    for (char *row; (row = strtok_r(rest, "\r\n", &rest)); cases--)
        expect_row(row);
    cr_expect_eq(cases, 0);
}

Test(balance_pam, ruspini_as_in_r)
{
    expect_as_r("ruspini", 2);
}

Test(balance_pam, swiss_as_in_r)
{
    expect_as_r("swiss", 6);
}
