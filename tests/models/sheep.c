#include "tests/models/sheet.h"

TestSuite(sheep, .init = enter_scratch);

Test(sheep, gain_only_the_grass_that_has_gone)
{
    enum { TIME, GRASS, GROWN, EATEN, ENERGY };
    assert_ran(run_stepped(&sheep_model, "turtles=600 size=16 regrowth=2 --until=12 --every=1 "
                                         "--measure=grass,grown,eaten,energy"));
    const struct sheet *sheet = read_sheet("oracle/measures.csv", "time,grass,grown,eaten,energy");
    const double *first = sheet->rows[0];
    for (size_t i = 1; i < sheet->count; i++) {
        const double *row = sheet->rows[i];
        cr_expect_eq(row[GRASS], first[GRASS] + row[GROWN] - row[EATEN]);
        cr_expect_eq(row[ENERGY], first[ENERGY] + 4 * row[EATEN] - 600 * row[TIME]);
    }
    cr_expect(sheet->rows[12][EATEN] > 900);
}

Test(sheep, walk_one_step_and_eat_no_grass_twice)
{
    enum { HEADING = 3, ENERGY, MEALS };
    const struct sheet *before = turtles_at(&sheep_model, "turtles=600 size=12 regrowth=2", 7);
    const struct sheet *after = turtles_at(&sheep_model, "turtles=600 size=12 regrowth=2", 8);
    double eaten[12][12] = {{0}}, meals = 0, sharpest = 0;
    for (size_t i = 0; i < after->count; i++) {
        const double *from = before->rows[i], *to = after->rows[i];
        const double meal = to[MEALS] - from[MEALS];
        cr_expect_float_eq(offset(from[X], to[X], 12), sin(to[HEADING] * M_PI / 180), 1e-12);
        cr_expect_float_eq(offset(from[Y], to[Y], 12), cos(to[HEADING] * M_PI / 180), 1e-12);
        cr_expect_eq(to[ENERGY], from[ENERGY] - 1 + 4 * meal);
        eaten[(int)to[Y]][(int)to[X]] += meal;
        cr_expect(eaten[(int)to[Y]][(int)to[X]] <= 1);
        meals += meal;
        sharpest = fmax(sharpest, fabs(offset(from[HEADING], to[HEADING], 360)));
    }
    cr_expect(meals > 20 && sharpest > 40 && sharpest < 49.01, "%g, %g", meals, sharpest);
}

/* On a single patch, grass is eaten as soon as there is any. */
Test(sheep, grass_grows_back_on_time)
{
    const char *one = "turtles=3 size=1 --every=1000 --until";
    cr_expect_eq(last_measure(&sheep_model, text_of("%s=%d", one, 40 + 31 * 31), "eaten"),
                 last_measure(&sheep_model, text_of("%s=40", one), "eaten") + 31);
}
