#include "tests/models/sheet.h"

TestSuite(wolfsheep, .init = enter_scratch);

enum {
    EATEN = 1,
    KILLS,
    LAMBS,
    CUBS,
    DEAD_SHEEP,
    DEAD_WOLVES,
    GROWN,
    LOST,
    SHEEP,
    WOLVES,
    GRASS,
    ENERGY
};

#define BOOKS                                                                                  \
    "eaten,kills,sheep_born,wolves_born,sheep_starved,wolves_starved,grown,energy_lost,sheep," \
    "wolves,grass,energy"

/* Meals and kills are counted by who ate, so grass or a sheep that fed two would break a sum. */
static void expect_balance(const double *before, const double *after)
{
    double change[MOST_COLUMNS];
    for (size_t i = 0; i < MOST_COLUMNS; i++)
        change[i] = after[i] - before[i];
    cr_expect_eq(change[SHEEP], change[LAMBS] - change[DEAD_SHEEP] - change[KILLS]);
    cr_expect_eq(change[WOLVES], change[CUBS] - change[DEAD_WOLVES]);
    cr_expect_eq(change[GRASS], change[GROWN] - change[EATEN]);
    cr_expect_float_eq(change[ENERGY],
                       5 * change[EATEN] + 13 * change[KILLS] - before[SHEEP] - before[WOLVES] -
                           change[LOST],
                       1e-8);
}

Test(wolfsheep, wolves_sheep_grass_and_energy_balance)
{
    assert_ran(run_stepped(&wolfsheep_model,
                           "sheep=300 wolves=200 size=16 --until=12 --every=1 --measure=" BOOKS));
    const struct sheet *sheet = read_sheet("oracle/measures.csv", "time," BOOKS);
    cr_assert_eq(sheet->count, 13);
    for (size_t i = 1; i < sheet->count; i++)
        expect_balance(sheet->rows[i - 1], sheet->rows[i]);
    for (size_t i = EATEN; i <= LOST; i++)
        cr_expect(sheet->rows[12][i] > 20, "column %zu", i);
}

Test(wolfsheep, animals_move_to_a_neighbour_and_breed_at_their_rates)
{
    const char *sterile = "sheep=200 wolves=0 size=8 sheep_gain=100 sheep_breeding=0";
    const struct sheet *before = turtles_at(&wolfsheep_model, sterile, 1);
    const struct sheet *after = turtles_at(&wolfsheep_model, sterile, 2);
    int ways[3][3] = {{0}};
    for (size_t i = 0; i < after->count; i++) {
        const double *to = after->rows[i];
        const double *from = find_row(before, to[ID]);
        cr_assert_not_null(from);
        const double dx = offset(from[X], to[X], 8), dy = offset(from[Y], to[Y], 8);
        cr_assert(fmax(fabs(dx), fabs(dy)) == 1);
        ways[(int)dy + 1][(int)dx + 1]++;
    }
    for (int i = 0; i < 9; i++)
        cr_expect(i == 4 || ways[i / 3][i % 3] > 10);
    const char *fed = "sheep=5000 wolves=5000 sheep_gain=1000 wolf_gain=1000 --until=1";
    cr_expect_float_eq(last_measure(&wolfsheep_model, fed, "sheep_born"), 2000, 140);
    cr_expect_float_eq(last_measure(&wolfsheep_model, fed, "wolves_born"), 1000, 120);
}

Test(wolfsheep, grass_grows_back_on_time)
{
    const char *none = "sheep=0 wolves=0 size=20 --until";
    cr_expect(last_measure(&wolfsheep_model, text_of("%s=9", none), "grass") < 400);
    cr_expect_eq(last_measure(&wolfsheep_model, text_of("%s=10", none), "grass"), 400);
}
