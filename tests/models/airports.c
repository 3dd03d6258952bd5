#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <criterion/criterion.h>

#include "models/bundled.h"
#include "tests/support/command.h"
#include "tests/support/simulation.h"

TestSuite(airports, .init = enter_scratch);

enum { AIRPORTS = 5, PLANES = 14, UNTIL = 2000, BINS = 12 };
enum { TIME, AIR, GROUND, ROUTE, CIRCLING, LANDINGS, MEAN, LONGEST, USE, COSTLY, COLUMNS };

/* Reads the row after the newline at `*at`. An empty cell is NaN. */
static bool next_row(char **at, double *cells, size_t count)
{
    if ((*at)[1] == '\0')
        return false;
    for (size_t i = 0; i < count; i++) {
        char *cell = *at + 1;
        *at = cell + strcspn(cell, ",\n");
        cells[i] = *at == cell ? NAN : strtod(cell, NULL);
    }
    return true;
}

static char *rows_of(const char *path)
{
    return strchr(read_file(path), '\n');
}

Test(airports, are_the_same_everywhere_and_lose_no_plane)
{
    const struct result result = run_everywhere(
        &airports_model, "airports=16 planes=50 fibonacci=5 --until=1000 --every=50 --measure=all");
    cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
    cr_assert(result.summary.rollbacks > 0);
    double row[COLUMNS] = {0};
    for (char *at = rows_of("oracle/measures.csv"); next_row(&at, row, COLUMNS);)
        cr_assert(row[AIR] + row[GROUND] + row[ROUTE] == 50);
    cr_assert(row[TIME] == 1000);
    cr_assert(row[COSTLY] == 8 * (double)result.summary.committed_events);

    run_model(&airports_model, "airports=16 planes=50 --until=1000 --measure=none --out=none");
    cr_assert_str_eq(read_file("none/airports.csv"), read_file("oracle/airports.csv"));
}

/* What the log says, worked out without the measures. */
struct tower {
    struct {
        double arrived, moved;
        bool circles;
    } planes[PLANES];
    struct {
        double arrived, landed;
        bool is_busy;
    } airports[AIRPORTS];
    double begun, landings, waited, longest, busy, ties, bins[BINS];
};

static void follow(struct tower *tower, double time, size_t airport, size_t plane, const char *what)
{
    const double since = time - tower->planes[plane].moved;
    tower->planes[plane].moved = time;
    if (strcmp(what, "arrival") == 0) {
        cr_assert(since >= 5 && since <= 25);
        tower->planes[plane].arrived = tower->airports[airport].arrived = time;
        tower->planes[plane].circles = true;
        tower->ties += tower->airports[airport].landed == time;
    } else if (strcmp(what, "landing") == 0) {
        cr_assert_not(tower->airports[airport].is_busy, "two planes on one runway at %g", time);
        tower->airports[airport].is_busy = true;
        tower->planes[plane].circles = false;
        tower->begun++;
        tower->waited += since;
        tower->longest = fmax(tower->longest, since);
        tower->bins[1 + (size_t)fmin(since / 5, 10)]++;
        tower->busy += fmin(10, UNTIL - time);
    } else if (strcmp(what, "landed") == 0) {
        cr_assert(since == 10);
        cr_assert(tower->airports[airport].arrived < time, "an arrival went first at %g", time);
        tower->airports[airport].is_busy = false;
        tower->airports[airport].landed = time;
        tower->landings++;
    } else {
        cr_assert(since == 5 || time <= 5);
    }
}

Test(airports, keep_the_rules_and_measure_what_the_log_shows)
{
    run_model(&airports_model, "airports=%d planes=%d log=true --until=%d --every=%d --out=out",
              AIRPORTS, PLANES, UNTIL, UNTIL);
    struct tower tower = {0};
    double row[COLUMNS] = {0};
    for (char *at = rows_of("out/log.csv"); next_row(&at, row, 3);) {
        const int length = (int)strcspn(++at, "\n");
        follow(&tower, row[0], (size_t)row[1], (size_t)row[2], text_of("%.*s", length, at));
        at += length;
    }
    double circling = 0;
    double circled = 0;
    for (size_t i = 0; i < PLANES; i++) {
        circling += tower.planes[i].circles;
        circled += tower.planes[i].circles ? UNTIL - tower.planes[i].arrived : 0;
    }
    cr_assert(tower.ties > 0 && tower.longest > 10 && circling > 0);

    for (char *at = rows_of("out/measures.csv"); next_row(&at, row, COSTLY);)
        ;
    cr_expect(row[CIRCLING] == circled / circling);
    cr_expect(row[LANDINGS] == tower.landings);
    cr_expect(row[MEAN] == tower.waited / tower.begun);
    cr_expect(row[LONGEST] == tower.longest);
    cr_expect(row[USE] == tower.busy / (AIRPORTS * UNTIL));
    size_t rows = 0;
    for (char *at = rows_of("out/waits.csv"); next_row(&at, row, 4); rows++)
        cr_expect(row[3] == (rows < BINS ? 0 : tower.bins[rows % BINS]));
    cr_assert_eq(rows, (size_t)2 * BINS);
}

Test(airports, describe_their_measures_and_refuse_an_empty_range)
{
    const struct finished described = WEFT("describe", "airports");
    expect_contains(described.out, "(time-weighted mean since the start)");
    expect_contains(described.out, "(histogram since the start, in waits.csv; 10 bins");
    const struct finished refused = WEFT("run", "airports", "shortest=30");
    assert_status(refused, WEFT_BAD_INPUT);
    expect_contains(refused.err, "longest=25 is less than shortest=30");
}
