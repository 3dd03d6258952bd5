/* segregation, stupid and tcar. */
#include <math.h>
#include <string.h>

#include <criterion/criterion.h>
#include <weft/agents.h>

#include "models/bundled.h"
#include "tests/models/number_table.h"
#include "tests/support/simulation.h"

TestSuite(small_agents, .init = enter_scratch);

static void assert_ended(struct result result, const char *reason)
{
    cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
    cr_assert_str_eq(result.summary.stop_reason, reason);
}

/* ---- A model under watch: a census fails the run unless every agent has a cell to itself. */

static const struct weft_model *watched_model;
static double watched_start, watched_agents;

static void count_agents(struct weft_lp *here)
{
    WEFT_CHECK(here, weft_agent_count(here) <= 1, "the cell is shared");
    weft_tally(here, 0, weft_agent_count(here));
}

static void check_agents(struct weft_lp *lp, const double *total)
{
    WEFT_CHECK(lp, isnan(watched_agents) || *total == watched_agents, "%g agents", *total);
}

static void set_up_watch(struct weft_setup *setup)
{
    watched_model->setup(setup);
    setup->start = watched_start;
    weft_setup_census(setup, &(struct weft_census){0.25, 1, count_agents, check_agents});
}

static struct weft_model watch(const struct weft_model *model, double start, double agents)
{
    watched_model = model;
    watched_start = start;
    watched_agents = agents;
    struct weft_model copy = *model;
    copy.setup = set_up_watch;
    return copy;
}

/* ---- segregation */

Test(small_agents, segregation_is_the_same_everywhere)
{
    const struct result result =
        run_everywhere(&segregation_model, "size=8 agents=40 --until=6 --every=2");
    assert_ended(result, "until");
    cr_assert(result.summary.rollbacks > 0);
}

Test(small_agents, segregation_rises_and_keeps_both_groups)
{
    enum { UNLIKE = 1, UNHAPPY, GROUP = 2 };
    assert_ended(run_model(&segregation_model, "size=20 agents=200 --until=50 --every=50 "
                                               "--threads=1 --out=out"),
                 "until");
    struct table table = table_of("out/measures.csv");
    cr_expect(fabs(table.rows[0][UNLIKE] - 2 * 0.4 * 0.6) < 0.1);
    cr_expect(table.last[UNLIKE] < 0.15);
    cr_expect(table.last[UNHAPPY] < table.rows[0][UNHAPPY] / 4);

    table = table_of("out/residents.csv");
    size_t minority = 0;
    for (size_t i = 0; i < table.count; i++)
        minority += table.rows[i][GROUP] == 1;
    cr_expect(table.count == 200 && minority == 80);

    run_model(&segregation_model, "size=20 agents=200 tolerance=1 --until=2 --out=calm");
    table = table_of("calm/measures.csv");
    cr_expect(table.last[UNLIKE] == table.rows[0][UNLIKE] && table.last[UNHAPPY] == 0);
}

/* All are unhappy, and all want the same two cells. From the late start, times are rounded to
 * eighths, so that many moves are simultaneous too. */
Test(small_agents, segregation_loses_nobody_in_a_scramble)
{
    write_file("mesh.json", "{\"format\": 1, \"shape\": \"mesh\", \"regions\": 12}");
    for (int late = 0; late < 2; late++) {
        const struct weft_model model = watch(&segregation_model, late * 0x1p49, 10);
        assert_ended(run_model(&model,
                               "topology=mesh.json agents=10 tolerance=0 --until=%.0f --every=100 "
                               "--threads=1",
                               watched_start + 100),
                     "until");
    }
}

/* ---- stupid */

enum { BUGS = 1, LARGEST };

Test(small_agents, stupid_is_the_same_everywhere)
{
    const struct result result =
        run_everywhere(&stupid_model, "size=7 bugs=4 --until=12 --every=4");
    cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
    cr_assert(result.summary.rollbacks > 0);
    cr_assert(table_of("oracle/measures.csv").last[BUGS] > 4);
}

Test(small_agents, bugs_multiply_one_to_a_cell_until_one_is_large)
{
    const struct weft_model model = watch(&stupid_model, 0, NAN);
    assert_ended(run_model(&model, "size=16 mortality=0 stop_size=30 --threads=1 --out=out"),
                 "stopped");
    struct table table = table_of("out/measures.csv");
    cr_expect(table.rows[0][BUGS] == 1 && table.last[BUGS] > 50);
    cr_expect(table.last[LARGEST] >= 30 && table.last[LARGEST] < 35);
    for (size_t i = 0; i + 1 < table.count; i++)
        cr_expect(table.rows[i][LARGEST] < 30);

    assert_ended(run_model(&stupid_model, "size=4 bugs=9 mortality=1 --out=plague"), "drained");
    cr_expect(table_of("plague/measures.csv").last[BUGS] == 0);
}

Test(small_agents, a_bug_splits_in_five_or_as_many_as_have_room)
{
    for (int cells = 4; cells <= 9; cells += 5) {
        write_file("mesh.json",
                   text_of("{\"format\": 1, \"shape\": \"mesh\", \"regions\": %d}", cells));
        run_model(&stupid_model, "topology=mesh.json mortality=0 --until=20 --every=0.01 "
                                 "--threads=1 --out=out --force");
        struct table table = table_of("out/measures.csv");
        size_t at = 0;
        while (at + 1 < table.count && table.rows[at][BUGS] == 1)
            at++;
        cr_expect(table.rows[at][BUGS] == fmin(5, cells - 1));
        cr_expect(table.rows[at - 1][LARGEST] >= 15 && table.rows[at - 1][LARGEST] < 20);
    }
}

/* In a world of one cell a bug cannot split, so all the food that has grown is in the two. */
Test(small_agents, food_grows_by_one_a_day_and_is_not_lost)
{
    enum { CELL_FOOD = 1, BUG_SIZE, DAYS = 3000 };
    assert_ended(
        run_model(&stupid_model, "size=1 mortality=0 stop_size=1e9 --until=%d --out=out", DAYS - 1),
        "until");
    const double *cell = table_of("out/cells.csv").last;
    cr_expect(fabs(cell[CELL_FOOD] + cell[BUG_SIZE] - 5 - DAYS) < 4 * sqrt(DAYS / 3.0));
    cr_expect(cell[CELL_FOOD] < 50);
}

/* ---- tcar */

enum { VISITED = 1, FEWEST, VISITS = 1, ROBOTS };

Test(small_agents, tcar_is_the_same_everywhere)
{
    const struct result result =
        run_everywhere(&tcar_model, "size=8 robots=12 visits=4 obstacles=0.1");
    assert_ended(result, "stopped");
    cr_assert(result.summary.rollbacks > 0);
}

Test(small_agents, robots_cover_the_terrain_and_stop_no_later)
{
    const struct result result = run_model(&tcar_model, "size=12 robots=5 --every=100 --out=out");
    assert_ended(result, "stopped");
    struct table table = table_of("out/measures.csv");
    cr_expect(table.last[VISITED] == 144 && table.last[FEWEST] >= 10);
    for (size_t i = 0; table.rows[i][0] < result.summary.end_time; i++)
        cr_expect(table.rows[i][VISITED] < 144 || table.rows[i][FEWEST] < 10);

    table = table_of("out/cells.csv");
    const double visits = sum_of(table, VISITS);
    cr_expect(sum_of(table, ROBOTS) == 5);
    cr_expect(visits < 1.5 * 10 * 144, "%g visits: no better than a random walk", visits);
    cr_expect(fabs(visits / result.summary.end_time - 1) < 0.1);

    assert_ended(run_model(&tcar_model, "size=12 robots=5 obstacles=0.25 --out=rough"), "stopped");
    table = table_of("rough/measures.csv");
    cr_expect(table.last[VISITED] > 70 && table.last[VISITED] < 130 && table.last[FEWEST] >= 10);
}

Test(small_agents, a_robot_covers_just_the_room_that_it_is_in)
{
    const char *rooms = "aa#bbb"
                        "a##b#b"
                        "aa#bbb";
    write_file("rooms.json", "{\"format\": 1, \"shape\": \"squares4\","
                             " \"map\": [\"..#...\", \".##.#.\", \"..#...\"]}");
    assert_ended(run_model(&tcar_model, "topology=rooms.json robots=1 --out=out"), "stopped");
    struct table table = table_of("out/cells.csv");
    cr_assert_eq(table.count, strlen(rooms));
    const int room = table.rows[0][VISITS] > 0 ? 'a' : 'b';
    for (size_t i = 0; i < table.count; i++)
        cr_expect(rooms[i] == room ? table.rows[i][VISITS] >= 10 : table.rows[i][VISITS] == 0);
}

/* In a mesh, all cells that have had no visit are tied. */
Test(small_agents, a_robot_breaks_ties_evenly)
{
    write_file("mesh.json", "{\"format\": 1, \"shape\": \"mesh\", \"regions\": 200}");
    run_model(&tcar_model, "topology=mesh.json robots=1 --until=400 --threads=1 --out=out");
    struct table table = table_of("out/cells.csv");
    double quarters[4] = {0};
    for (size_t i = 0; i < table.count; i++) {
        cr_assert(table.rows[i][VISITS] <= 1);
        quarters[i / 50] += table.rows[i][VISITS];
    }
    for (size_t i = 0; i < 4; i++)
        cr_expect(fabs(quarters[i] - 20) < 13, "%g visits in quarter %zu", quarters[i], i);
}

/* ---- Length */

/* Lines with something other than blanks and comments. */
static size_t lines_of_code(const char *text)
{
    size_t lines = 0;
    bool has_code = false;
    for (; *text; text++) {
        if (strncmp(text, "/*", 2) == 0) {
            text = strstr(text, "*/") + 1;
        } else if (*text == '\n') {
            lines += has_code;
            has_code = false;
        } else {
            has_code |= *text != ' ';
        }
    }
    return lines;
}

Test(small_agents, are_shorter_than_the_papers)
{
    cr_assert_eq(lines_of_code("a; /* b */\n\n  /* c\n * d */\ne;\n"), 2);
    cr_expect_lt(lines_of_code(read_file(project_path("models/stupid.c"))), 138);
    cr_expect_lt(lines_of_code(read_file(project_path("models/segregation.c"))), 110);
    cr_expect_lt(lines_of_code(read_file(project_path("models/tcar.c"))), 103);
    /* 15 lines of its records are in society.h, and 8 here serve only the optional rules. */
    cr_expect_leq(lines_of_code(read_file(project_path("models/sugarscape.c"))) + 15 - 8, 152);
    cr_expect_lt(lines_of_code(read_file(project_path("models/explore.c"))), 332);
    cr_expect_lt(lines_of_code(read_file(project_path("models/tuberculosis.c"))), 654);
}
