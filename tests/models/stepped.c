/* The six stepped models. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <criterion/criterion.h>

#include "models/bundled.h"
#include "models/checksum.h"
#include "tests/support/steps.h"

TestSuite(stepped_models, .init = enter_scratch);

enum { MOST_COLUMNS = 13, MOST_ROWS = 1024, MOST_SHEETS = 6 };

/* A text is read as its first letter, and an empty cell as NaN. */
struct sheet {
    size_t count;
    double rows[MOST_ROWS][MOST_COLUMNS];
};

static double cell_of(const char *text, size_t length)
{
    char *end = NULL;
    const double number = length ? strtod(text, &end) : NAN;
    return end == text ? *text : number;
}

static int by_first_cell(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* In order of the first column, which is the time or a turtle's id. It lasts as long as the test.
 */
static const struct sheet *read_sheet(const char *path, const char *header)
{
    static struct sheet sheets[MOST_SHEETS];
    static size_t used;
    cr_assert(used < MOST_SHEETS);
    struct sheet *sheet = &sheets[used++];
    const char *text = read_file(path), *at = strchr(text, '\n');
    cr_assert_str_eq(text_of("%.*s", (int)(at - text), text), header);
    for (; at[1]; sheet->count++) {
        cr_assert(sheet->count < MOST_ROWS);
        double *cell = sheet->rows[sheet->count];
        do {
            const size_t length = strcspn(++at, ",\n");
            *cell++ = cell_of(at, length);
            at += length;
        } while (*at == ',');
    }
    qsort(sheet->rows, sheet->count, sizeof *sheet->rows, by_first_cell);
    return sheet;
}

static void assert_ran(struct result result)
{
    cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
    cr_assert_str_eq(result.summary.stop_reason, "until");
}

/* The first three columns of every turtles.csv. */
enum { ID, X, Y };

/* It asks for one measure, unless the settings name some, since pictures take most of the time. */
static const struct sheet *turtles_at(const struct weft_model *model, const char *settings,
                                      int tick)
{
    assert_ran(run_model(
        model, "--measure=%s %s list=true --until=%d --threads=2 --shake --out=out --force",
        model->measures[0].name, settings, tick));
    return read_sheet("out/turtles.csv", model->tables[1].columns);
}

static double last_measure(const struct weft_model *model, const char *settings, const char *name)
{
    assert_ran(run_model(model, "%s --measure=%s --threads=1 --out=out --force", settings, name));
    const struct sheet *sheet = read_sheet("out/measures.csv", text_of("time,%s", name));
    return sheet->rows[sheet->count - 1][1];
}

/* By the shortest way round a torus. */
static double offset(double from, double to, double size)
{
    return remainder(to - from, size);
}

static int wrapped(double at, int size)
{
    return ((int)floor(at) % size + size) % size;
}

/* ---- All six */

static const struct {
    const struct weft_model *model;
    const char *settings, *measure;
} SMALL[] = {
    {&heatbugs_model, "bugs=300 size=48 --until=8", "capped"},
    {&flockers_model, "birds=300 --until=8", "neighbours"},
    {&sheep_model, "turtles=400 size=32 regrowth=3 --until=8", "energy"},
    {&redblue_model, "turtles=400 size=32 --until=8", "on_blue"},
    {&schelling_model, "agents=800 size=32 --until=4", "moves"},
    {&wolfsheep_model, "sheep=200 wolves=100 size=32 --until=8", "energy_lost"},
};

Test(stepped_models, give_the_same_tables_on_any_number_of_threads)
{
    for (size_t i = 0; i < sizeof SMALL / sizeof *SMALL; i++)
        assert_ran(run_stepped(SMALL[i].model, "%s list=true --every=8 --measure=%s%s",
                               SMALL[i].settings, SMALL[i].measure,
                               SLOWDOWN > 1 ? "" : ",picture"));
}

Test(stepped_models, paint_a_picture_without_being_asked)
{
    for (size_t i = 0; i < sizeof SMALL / sizeof *SMALL; i++) {
        assert_ran(run_model(SMALL[i].model, "%s --every=8 --out=out --force", SMALL[i].settings));
        const char *frames = read_file("out/picture.csv");
        const char *last_hash = strrchr(frames, ',');
        cr_expect(file_exists("out/picture/000001.png"));
        cr_expect_eq(strstr(frames, last_hash), last_hash, "the picture has not changed");
    }
}

static const char *summary_of(size_t i, const char *options)
{
    assert_ran(run_model(SMALL[i].model, "%s %s --threads=1 --out=out --force", SMALL[i].settings,
                         options));
    return read_file("out/summary.csv");
}

Test(stepped_models, have_a_summary_that_follows_the_seed_and_not_the_measures)
{
    for (size_t i = 0; i < sizeof SMALL / sizeof *SMALL; i++) {
        const char *usual =
            summary_of(i, text_of("--every=8 --measure=%s", SMALL[i].model->measures[0].name));
        cr_expect_str_eq(summary_of(i, text_of("--every=1 --measure=%s", SMALL[i].measure)), usual);
        const char *other = summary_of(i, text_of("--seed=2 --measure=%s", SMALL[i].measure));
        for (const char *row = strchr(usual, '\n'); row[1]; row = strchr(row + 1, '\n'))
            cr_expect_null(strstr(other, text_of("%.*s", (int)strcspn(row + 1, "\n") + 2, row)));
    }
}

Test(stepped_models, have_a_checksum_that_notices_every_bit_and_a_swap)
{
    const double usual = CHECKSUM(7, 1.5, 2.5);
    cr_expect(CHECKSUM(7, 2.5, 1.5) != usual);
    for (size_t bit = 0; bit < 3 * sizeof(double) * 8; bit++) {
        double values[] = {7, 1.5, 2.5};
        ((unsigned char *)values)[bit / 8] ^= (unsigned char)(1U << bit % 8);
        cr_expect(checksum_of(values, 3) != usual, "bit %zu", bit);
    }
}

static void expect_refusal(const struct weft_model *model, const char *settings, const char *cause)
{
    struct weft_run *run = prepare_run(model, settings);
    cr_expect_eq(weft_run_execute(run), WEFT_BAD_INPUT);
    expect_contains(weft_run_error(run), cause);
    weft_run_free(run);
}

Test(stepped_models, refuse_what_cannot_be)
{
    expect_refusal(&heatbugs_model, "size=2", "8 neighbours");
    expect_refusal(&redblue_model, "red=0.6 blue=0.5", "add up to 1.1");
    expect_refusal(&schelling_model, "size=10 agents=101", "do not fit");
}

/* ---- heatbugs */

Test(stepped_models, heatbugs_account_for_all_heat)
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
Test(stepped_models, heatbugs_grow_more_comfortable)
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

Test(stepped_models, heatbugs_take_the_step_that_the_rules_give)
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

/* ---- flockers */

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

Test(stepped_models, flocks_align_and_the_dead_stay)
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

Test(stepped_models, birds_make_the_move_that_the_rules_give)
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

/* Memory grows in step with the agents, so this is a twentieth of 1,600,000 bugs in 3 GB and of
 * 1,280,000 birds in 300 MB. */
Test(stepped_models, bugs_and_birds_fit_in_their_memory)
{
    if (SLOWDOWN > 5)
        cr_skip_test("too slow in this build");
    const char *options = "--until=1 --threads=1 --memory-limit";
    assert_ran(run_model(&heatbugs_model, "bugs=80000 --measure=heat %s=150000000", options));
    assert_ran(run_model(&flockers_model, "birds=64000 --measure=alignment %s=15000000", options));
    cr_expect_neq(
        run_model(&flockers_model, "birds=64000 --measure=alignment %s=5000000", options).status,
        WEFT_OK);
}

/* ---- sheep */

Test(stepped_models, sheep_gain_only_the_grass_that_has_gone)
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

Test(stepped_models, sheep_walk_one_step_and_eat_no_grass_twice)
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
Test(stepped_models, grass_grows_back_on_time)
{
    const char *one = "turtles=3 size=1 --every=1000 --until";
    cr_expect_eq(last_measure(&sheep_model, text_of("%s=%d", one, 40 + 31 * 31), "eaten"),
                 last_measure(&sheep_model, text_of("%s=40", one), "eaten") + 31);
    const char *none = "sheep=0 wolves=0 size=20 --until";
    cr_expect(last_measure(&wolfsheep_model, text_of("%s=9", none), "grass") < 400);
    cr_expect_eq(last_measure(&wolfsheep_model, text_of("%s=10", none), "grass"), 400);
}

/* ---- redblue */

Test(stepped_models, redblue_turtles_follow_the_naive_path)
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

/* ---- schelling */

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

Test(stepped_models, schelling_keeps_one_to_a_patch_and_segregates)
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

Test(stepped_models, schelling_moves_nobody_who_is_happy_or_has_nowhere_to_go)
{
    cr_expect_eq(last_measure(&schelling_model, "size=10 agents=50 wanted=0", "moves"), 0);
    cr_expect_eq(last_measure(&schelling_model, "size=10 agents=100", "moves"), 0);
    cr_expect_eq(last_measure(&schelling_model, "size=10 agents=50 wanted=25", "moves"), 50 * 20);
}

/* ---- wolfsheep */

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

Test(stepped_models, wolves_sheep_grass_and_energy_balance)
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

Test(stepped_models, animals_move_to_a_neighbour_and_breed_at_their_rates)
{
    const char *sterile = "sheep=200 wolves=0 size=8 sheep_gain=100 sheep_breeding=0";
    const struct sheet *before = turtles_at(&wolfsheep_model, sterile, 1);
    const struct sheet *after = turtles_at(&wolfsheep_model, sterile, 2);
    int ways[3][3] = {{0}};
    for (size_t i = 0; i < after->count; i++) {
        const double *to = after->rows[i];
        const double *from =
            bsearch(to, before->rows, before->count, sizeof *before->rows, by_first_cell);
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
