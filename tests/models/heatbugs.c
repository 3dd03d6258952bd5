#include <string.h>

#include "tests/models/sheet.h"

TestSuite(heatbugs, .init = enter_scratch);

Test(heatbugs, account_for_all_heat)
{
    enum { ADDED = 1, CAPPED, COOLED, HELD };
    assert_ran(run_stepped(&heatbugs_model, "bugs=150 size=32 --until=30 --every=5 "
                                            "--measure=added,capped,cooled,held"));
    const struct sheet *sheet = read_sheet("oracle/measures.csv", "time,added,capped,cooled,held");
    cr_assert_eq(sheet->count, 7);
    for (size_t i = 0; i < sheet->count; i++) {
        const double *row = sheet->rows[i];
        cr_expect_float_eq(row[HELD], row[ADDED] - row[CAPPED] - row[COOLED], 1e-13 * row[ADDED]);
    }
    cr_expect(sheet->rows[6][CAPPED] > 0.01 * sheet->rows[6][ADDED]);
}

/* The world warms up whatever the bugs do, so they are compared with bugs that move at random. */
Test(heatbugs, grow_more_comfortable)
{
    const char *settings = "bugs=40 --until=150 --every=150";
    const double seeking = last_measure(&heatbugs_model, settings, "discomfort");
    const double roaming =
        last_measure(&heatbugs_model, text_of("%s restless=1", settings), "discomfort");
    cr_expect(seeking < 0.6 * roaming, "%g and %g", seeking, roaming);
}

enum { SIDE = 12 };

static double final_heat[SIDE][SIDE];

static void keep_heat(struct weft_lp *world)
{
    heatbugs_model.finish(world);
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            final_heat[y][x] = *(const double *)weft_patch_at(x, y, 0);
}

static double heat_at(double heat[SIDE][SIDE], double x, double y)
{
    return heat[wrapped(y, SIDE)][wrapped(x, SIDE)];
}

/* `sign` is 1 if the bug was cold, and -1 if it was hot. */
static void expect_best_move(double heat[SIDE][SIDE], const double *from, const double *to,
                             double sign)
{
    cr_expect(fmax(fabs(offset(from[X], to[X], SIDE)), fabs(offset(from[Y], to[Y], SIDE))) == 1);
    for (int dy = -1; dy <= 1; dy++)
        for (int dx = -1; dx <= 1; dx++)
            cr_expect((!dx && !dy) || sign * heat_at(heat, from[X] + dx, from[Y] + dy) <=
                                          sign * heat_at(heat, to[X], to[Y]));
}

static void expect_diffused(double heat[SIDE][SIDE])
{
    for (int i = 0; i < SIDE * SIDE; i++) {
        const int x = i % SIDE, y = i / SIDE;
        double sum = 0;
        for (int dy = -1; dy <= 1; dy++)
            for (int dx = -1; dx <= 1; dx++)
                sum += fmin(heat_at(heat, x + dx, y + dy), 32000);
        cr_expect_float_eq(final_heat[y][x], 0.993 * sum / 9, 1e-9);
    }
}

Test(heatbugs, take_the_step_that_the_rules_give)
{
    enum { IDEAL = 3, OUTPUT, HEAT, BUGS = 30 };
    struct weft_model model = heatbugs_model;
    model.finish = keep_heat;
    const char *settings = text_of("bugs=%d size=%d restless=0", BUGS, SIDE);
    const struct sheet *before = turtles_at(&model, settings, 80);
    double heat[SIDE][SIDE];
    memcpy(heat, final_heat, sizeof heat);
    const struct sheet *after = turtles_at(&model, settings, 81);
    cr_assert_eq(after->count, BUGS);
    int hot = 0;
    for (size_t i = 0; i < BUGS; i++) {
        const double *bug = before->rows[i];
        cr_expect(fabs(bug[IDEAL] - 24000) <= 7000 && fabs(bug[OUTPUT] - 8000) <= 2000);
        expect_best_move(heat, bug, after->rows[i], bug[HEAT] > bug[IDEAL] ? -1 : 1);
        hot += bug[HEAT] > bug[IDEAL];
    }
    cr_expect(hot > 0 && hot < BUGS, "%d", hot);
    for (size_t i = 0; i < BUGS; i++)
        heat[(int)after->rows[i][Y]][(int)after->rows[i][X]] += after->rows[i][OUTPUT];
    expect_diffused(heat);
}
