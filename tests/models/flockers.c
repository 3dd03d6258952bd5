#include "tests/models/sheet.h"

TestSuite(flockers, .init = enter_scratch);

enum { DX = 3, DY, DEAD };

/* The length of the mean course of the living: 1 if all fly the same way. */
static double order_of(const struct sheet *birds)
{
    double x = 0, y = 0, length = 0;
    for (size_t i = 0; i < birds->count; i++) {
        x += birds->rows[i][DX];
        y += birds->rows[i][DY];
        length += hypot(birds->rows[i][DX], birds->rows[i][DY]);
    }
    return hypot(x, y) / length;
}

Test(flockers, flocks_align_and_the_dead_stay)
{
    const char *settings = "birds=100 size=80 --every=1000";
    const struct sheet *early = turtles_at(&flockers_model, settings, 1);
    const struct sheet *late = turtles_at(&flockers_model, settings, 300);
    cr_expect(order_of(early) < 0.3, "%g", order_of(early));
    cr_expect(order_of(late) > 0.7, "%g", order_of(late));
    int dead = 0;
    for (size_t i = 0; i < late->count; i++) {
        const double *from = early->rows[i], *to = late->rows[i];
        cr_expect_eq(from[X] == to[X] && from[Y] == to[Y], to[DEAD] == 1);
        dead += to[DEAD] == 1;
    }
    cr_expect_eq(dead, 10);
    cr_expect(last_measure(&flockers_model, "birds=100 --until=1", "alignment") < 0.3);
    cr_expect(last_measure(&flockers_model, "birds=100 --until=50 --every=50", "alignment") > 0.9);
}

/* All of a bird's next move but the random part, before it is scaled. */
static double urge_of(const struct sheet *birds, const double *me, int axis, double size)
{
    double avoid = 0, follow = 0, others = 0, living = 0;
    for (size_t i = 0; i < birds->count; i++) {
        const double *other = birds->rows[i];
        const double d[] = {offset(other[X], me[X], size), offset(other[Y], me[Y], size)};
        if (other == me || hypot(d[0], d[1]) > 10)
            continue;
        avoid += 400 * d[axis] / (pow(hypot(d[0], d[1]), 4) + 1);
        follow += other[DEAD] == 1 ? 0 : other[DX + axis] - d[axis] / 10;
        others++;
        living += 1 - other[DEAD];
    }
    return avoid / fmax(others, 1) + follow / fmax(living, 1) + me[DX + axis];
}

Test(flockers, birds_make_the_move_that_the_rules_give)
{
    const struct sheet *before = turtles_at(&flockers_model, "birds=100 size=60", 3);
    const struct sheet *after = turtles_at(&flockers_model, "birds=100 size=60", 4);
    double widest = 0;
    for (size_t i = 0; i < before->count; i++) {
        const double *from = before->rows[i], *to = after->rows[i];
        if (from[DEAD] == 1)
            continue;
        const double x = urge_of(before, from, 0, 60), y = urge_of(before, from, 1, 60);
        cr_expect_float_eq(hypot(to[DX], to[DY]), 0.7, 1e-12);
        cr_expect_float_eq(offset(from[X], to[X], 60), to[DX], 1e-12);
        cr_expect_float_eq(offset(from[Y], to[Y], 60), to[DY], 1e-12);
        cr_expect((x * to[DX] + y * to[DY]) / 0.7 >= -0.05);
        widest = fmax(widest, fabs(x * to[DY] - y * to[DX]) / 0.7);
    }
    cr_expect(widest > 0.045 && widest < 0.05 + 1e-9, "the random part reaches %g", widest);
}
