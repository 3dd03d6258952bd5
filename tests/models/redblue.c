#include "tests/models/sheet.h"

TestSuite(redblue, .init = enter_scratch);

Test(redblue, turtles_follow_the_naive_path)
{
    enum { HEADING = 3, SIZE = 30, TICKS = 200 };
    const struct sheet *start = turtles_at(&redblue_model, "turtles=100 size=30 --every=500", 1);
    const struct sheet *end =
        turtles_at(&redblue_model, "turtles=100 size=30 --every=500", 1 + TICKS);
    const struct sheet *tiles = read_sheet("out/patches.csv", "x,y,colour");
    cr_assert(end->count == 100 && tiles->count > 140 && tiles->count < 220);
    double turns[SIZE][SIZE] = {{0}};
    for (size_t i = 0; i < tiles->count; i++)
        turns[(int)tiles->rows[i][1]][(int)tiles->rows[i][0]] = tiles->rows[i][2] == 'r' ? -30 : 30;
    for (size_t i = 0; i < start->count; i++) {
        double x = start->rows[i][X], y = start->rows[i][Y], heading = start->rows[i][HEADING];
        for (int tick = 0; tick < TICKS; tick++) {
            x += sin(heading * M_PI / 180);
            y += cos(heading * M_PI / 180);
            heading += turns[wrapped(y, SIZE)][wrapped(x, SIZE)];
        }
        cr_expect_float_eq(offset(x, end->rows[i][X], SIZE), 0, 1e-9);
        cr_expect_float_eq(offset(y, end->rows[i][Y], SIZE), 0, 1e-9);
        cr_expect_float_eq(offset(heading, end->rows[i][HEADING], 360), 0, 1e-9);
    }
}
