#include "tests/models/sheet.h"

TestSuite(schelling, .init = enter_scratch);

enum { GROUP = 3 };

/* It also asserts that the resident has its patch to itself. */
static int count_alike(const struct sheet *residents, const double *me)
{
    int alike = 0, sharing = 0;
    for (size_t i = 0; i < residents->count; i++) {
        const double *other = residents->rows[i];
        const double steps = fmax(fabs(other[X] - me[X]), fabs(other[Y] - me[Y]));
        alike += other != me && steps <= 2 && other[GROUP] == me[GROUP];
        sharing += other != me && steps < 1;
    }
    cr_assert_eq(sharing, 0);
    return alike;
}

Test(schelling, keeps_one_to_a_patch_and_segregates)
{
    enum { UNHAPPY = 1, ALIKE, MOVES };
    const struct sheet *residents =
        turtles_at(&schelling_model, "size=30 agents=720 --measure=unhappy,alike,moves", 8);
    const struct sheet *sheet = read_sheet("out/measures.csv", "time,unhappy,alike,moves");
    const double *first = sheet->rows[0], *last = sheet->rows[sheet->count - 1];
    int unhappy = 0, first_group = 0;
    for (size_t i = 0; i < residents->count; i++) {
        unhappy += count_alike(residents, residents->rows[i]) < 8;
        first_group += residents->rows[i][GROUP] == 1;
    }
    cr_expect(residents->count == 720 && first_group == 360);
    cr_expect_eq(last[UNHAPPY], unhappy);
    cr_expect(unhappy > 0 && unhappy < first[UNHAPPY] / 4 && last[MOVES] > first[UNHAPPY]);
    cr_expect(fabs(first[ALIKE] - 0.5) < 0.03 && last[ALIKE] > 0.7, "%g", last[ALIKE]);
}

Test(schelling, moves_nobody_who_is_happy_or_has_nowhere_to_go)
{
    cr_expect_eq(last_measure(&schelling_model, "size=10 agents=50 wanted=0", "moves"), 0);
    cr_expect_eq(last_measure(&schelling_model, "size=10 agents=100", "moves"), 0);
    cr_expect_eq(last_measure(&schelling_model, "size=10 agents=50 wanted=25", "moves"), 50 * 20);
}
