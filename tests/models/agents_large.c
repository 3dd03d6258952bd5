/* The models sugarscape, explore and tuberculosis. */
#include <math.h>

#include <criterion/criterion.h>

#include "models/bundled.h"
#include "tests/models/number_table.h"
#include "tests/support/simulation.h"

TestSuite(large_agents, .init = enter_scratch);

static void run_alone(const struct weft_model *model, const char *settings)
{
    const struct result result = run_model(model, "%s --threads=1 --out=out --force", settings);
    cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
}

static void assert_same_everywhere(const struct weft_model *model, const char *settings)
{
    const struct result result = run_everywhere(model, "%s", settings);
    cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
    cr_assert(result.summary.rollbacks > 0);
}

#define EXPECT_NEAR(value, wanted, slack)                                             \
    cr_expect(fabs((value) - (wanted)) <= (slack), "%s is %g, not %g", #value, value, \
              1.0 * (wanted))

/* ---- Sugarscape */

enum { LIFESPAN = 1, BIRTHS, PRICE, CAUGHT };
enum { AGENTS = 1, MEAN_WEALTH, GINI };
enum { SUGAR = 1, POLLUTION, CITIZEN };

static const char MAP[] = "4 4 3 2 1 2\n4 4 3 2 2 3\n3 3 3 3 3 4\n2 2 3 4 4 4\n1 2 3 4 4 4\n";

static double occupied_cells(const char *path)
{
    const struct table cells = table_of(path);
    double count = 0;
    for (size_t row = 0; row < cells.count; row++)
        count += cells.rows[row][CITIZEN] != 0;
    return count;
}

Test(large_agents, sugarscape_is_the_same_everywhere)
{
    write_file("map.txt", MAP);
    assert_same_everywhere(&sugarscape_model, "map=map.txt agents=15 --until=20");
    cr_expect(table_of("oracle/measures.csv").last[LIFESPAN] > 0);
    cr_expect(occupied_cells("oracle/cells.csv") == 15);
}

Test(large_agents, sugarscape_is_the_same_everywhere_with_every_switch)
{
    write_file("map.txt", MAP);
    assert_same_everywhere(&sugarscape_model, "map=map.txt agents=12 pollution=true trade=true "
                                              "reproduction=true disease=true --until=30");
    const double *last = table_of("oracle/measures.csv").last;
    cr_expect(last[BIRTHS] > 0 && last[PRICE] > 0 && last[CAUGHT] > 0);
    cr_expect(sum_of(table_of("oracle/cells.csv"), POLLUTION) > 0);
    cr_expect(occupied_cells("oracle/cells.csv") == table_of("oracle/wealth.csv").last[AGENTS]);
}

Test(large_agents, wealth_grows_unequal)
{
    run_alone(&sugarscape_model, "--until=60 --every=60");
    const struct table wealth = table_of("out/wealth.csv");
    /* Of 21 equally likely values with a mean of 15. */
    EXPECT_NEAR(wealth.rows[0][GINI], (21.0 * 21 - 1) / (3 * 21) / (2 * 15), 0.02);
    cr_expect(wealth.last[GINI] > 0.36);
    cr_expect(sum_of(wealth, AGENTS) == 400 * (double)wealth.count);
    cr_expect(occupied_cells("out/cells.csv") == 400);

    const double *last = table_of("out/measures.csv").last;
    cr_expect(last[BIRTHS] == 0 && isnan(last[PRICE]) && last[CAUGHT] == 0);
    cr_expect(sum_of(table_of("out/cells.csv"), POLLUTION) == 0);
}

Test(large_agents, disease_makes_the_citizens_poorer)
{
    run_alone(&sugarscape_model, "--until=10 --every=10");
    const double healthy = table_of("out/wealth.csv").last[MEAN_WEALTH];
    run_alone(&sugarscape_model, "disease=true --until=10 --every=10");
    cr_expect(table_of("out/wealth.csv").last[MEAN_WEALTH] < healthy - 1);
}

Test(large_agents, a_map_reads_the_same_in_every_form)
{
    static const char *const forms[] = {"1 2 3\n4 0.5 6\n", "# sugar\n\n 1  2 3 \r\n4 .5 6",
                                        "1,2,3\n\"4\", 0.5, 6,\n", "1;2;3\n4;0,5;6\n",
                                        "\uFEFF1\t2\t3\n4\t0,5\t6\n"};
    for (size_t form = 0; form < sizeof forms / sizeof *forms; form++) {
        write_file("map.txt", forms[form]);
        run_alone(&sugarscape_model, "map=map.txt agents=1 --until=1e-9");
        const struct table cells = table_of("out/cells.csv");
        cr_assert_eq(cells.count, 6);
        cr_expect(cells.rows[2][SUGAR] == 3 && cells.rows[4][SUGAR] == 0.5);
        cr_expect(sum_of(cells, SUGAR) == 16.5);
    }
}

Test(large_agents, a_bad_map_is_refused)
{
    static const char *const faults[][2] = {
        {"1 2\n\n3\n", "map.txt:3: the row has 1 numbers but those above have 2"},
        {"1 2\n3 x\n", "map.txt:2: \"x\" in column 2 is not a number"},
        {"1,,2\n", "map.txt:1: \"\" in column 2 is not a number"},
        {"#N/A,1\n1,2\n", "map.txt:1: \"#N/A\" in column 1 is not a number"},
        {"1 -2\n", "map.txt:1: -2 in column 2 is out of range; give 0 to 20"},
        {"# nothing\n", "map.txt: there are no numbers"},
        {"1 2\n", "400 agents do not fit"},
    };
    for (size_t fault = 0; fault < sizeof faults / sizeof *faults; fault++) {
        write_file("map.txt", faults[fault][0]);
        expect_run_error(&sugarscape_model, "map=map.txt", WEFT_BAD_INPUT, faults[fault][1]);
    }
}

Test(large_agents, the_books_map_is_read)
{
    const char *path = project_path("../shared/data/sugarscape/sugar-map.txt");
    if (!file_exists(path))
        cr_skip_test("the map is not in ../shared/data/sugarscape");
    run_alone(&sugarscape_model, text_of("map=%s agents=1 --until=1e-9", path));
    cr_expect_eq(table_of("out/cells.csv").count, 2500);
    cr_expect(sum_of(table_of("out/cells.csv"), SUGAR) == 4622);
}

/* ---- Explore */

enum { EXPLORED = 1, KNOWN, SEARCHING, STEPS, MEETINGS, ROUTE, CLOSED };

Test(large_agents, explore_is_the_same_everywhere)
{
    assert_same_everywhere(&explore_model,
                           "size=6 robots=8 accidents=6 accidents_until=60 log=true");
    cr_expect(table_of("oracle/measures.csv").last[SEARCHING] == 0);
}

Test(large_agents, robots_map_everything_and_cross_no_closed_edge)
{
    run_alone(&explore_model, "size=16 robots=20 accidents=100 accidents_until=200 log=true");
    const double *last = table_of("out/measures.csv").last;
    cr_expect(last[EXPLORED] == 256 && last[KNOWN] == 256 && last[SEARCHING] == 0);
    cr_expect(last[CLOSED] == 100);
    cr_expect(last[STEPS] < 20 * 255 / 2.0, "robots that merge maps need not go everywhere");

    const struct table steps = table_of("out/log.csv"), accidents = table_of("out/accidents.csv");
    cr_expect((double)steps.count == last[STEPS]);
    size_t before = 0, after = 0;
    for (size_t i = 0; i < steps.count; i++)
        for (size_t k = 0; k < accidents.count; k++) {
            const double *step = steps.rows[i], *accident = accidents.rows[k];
            if (fmin(step[2], step[3]) == accident[1] && fmax(step[2], step[3]) == accident[2])
                ++*(step[0] < accident[0] ? &before : &after);
        }
    cr_expect(before > 0 && after == 0);
}

/* It goes to one end, and then to the other. */
Test(large_agents, a_lone_robot_takes_the_shortest_way)
{
    write_file("line.txt", "0 1\n1 2\n2 3\n3 4\n4 5\n5 6\n6 7\n7 8\n");
    run_alone(&explore_model, "topology=line.txt robots=1 accidents=0 log=true");
    const struct table steps = table_of("out/log.csv");
    const double start = steps.rows[0][2], to_end = steps.rows[0][3] < start ? start : 8 - start;
    cr_expect((double)steps.count == (start == 0 || start == 8 ? 8 : to_end + 8));
    expect_run_error(&explore_model, "topology=line.txt accidents=9", WEFT_BAD_INPUT,
                     "give 0 to 8");
}

/* ---- Tuberculosis */

enum { HEALTHY = 1, INFECTED, SICK, IN_TREATMENT, TREATED, INFECTIONS, CASES, RELAPSES };
enum { ABANDONED = RELAPSES + 1, DEATHS, DELAY, MALE, FOREIGN };

/* The measures count changes, and the table counts agents. */
static void expect_conserved(const char *folder, double people)
{
    const struct table measures = table_of(text_of("%s/measures.csv", folder));
    const struct table regions = table_of(text_of("%s/regions.csv", folder));
    double found = 0;
    for (size_t stage = HEALTHY; stage <= TREATED; stage++) {
        cr_expect(sum_of(regions, stage) == measures.last[stage]);
        found += measures.last[stage];
    }
    cr_expect(found == people);
}

Test(large_agents, tuberculosis_is_the_same_everywhere)
{
    write_file("city.txt", "a b\nb c\nc d\nd a\na e\ne f\nf c\n");
    assert_same_everywhere(&tuberculosis_model,
                           "topology=city.txt people=1500 stay=2000 contacts=1 "
                           "--until=1500 --every=500");
    const double *last = table_of("oracle/measures.csv").last;
    cr_expect(last[INFECTIONS] > 0 && last[CASES] > 0 && last[DEATHS] > 0);
    expect_conserved("oracle", 1500);
}

Test(large_agents, people_start_in_proportion_and_move_daily)
{
    const struct result result =
        run_model(&tuberculosis_model, "people=16000 size=8 --until=2 --threads=1 --out=out");
    cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
    const double *first = table_of("out/measures.csv").rows[0];
    EXPECT_NEAR(first[INFECTED], 684.91, 1);
    EXPECT_NEAR(first[SICK] + first[IN_TREATMENT], 2, 1);
    EXPECT_NEAR(first[TREATED], 18.4, 1);
    /* A move is a departure and an arrival. */
    EXPECT_NEAR((double)result.summary.committed_events / 2, 16000 * 2, 700);
    expect_conserved("out", 16000);
}

/* The slack is four standard deviations. */
Test(large_agents, tuberculosis_has_the_rates_of_its_inputs)
{
    const double scale = SLOWDOWN > 1 ? 0.1 : 0.25, years = 8;
    run_alone(&tuberculosis_model, text_of("people=%.0f size=4 stay=1e9 --until=%g --every=365",
                                           1.6e6 * scale, 365 * years));
    expect_conserved("out", 1.6e6 * scale);
    const struct table measures = table_of("out/measures.csv");
    const double *last = measures.last, *early = measures.rows[1], noise = 4 / sqrt(last[CASES]);

    EXPECT_NEAR(last[DELAY], 42 - 9 * .7357, 5.7 * noise);
    EXPECT_NEAR(last[MALE], .6802, .47 * noise);
    EXPECT_NEAR(last[FOREIGN], .7357, .45 * noise);
    EXPECT_NEAR(last[ABANDONED], .022, .15 * noise);
    EXPECT_NEAR(last[RELAPSES] / last[CASES], .978 * .01 + .022 * .5, .15 * noise);
    const double infections = 0.23 * 1.22 * last[DELAY] * last[HEALTHY] / (1.6e6 * scale);
    EXPECT_NEAR(last[INFECTIONS] / last[CASES], infections, 4.5 * noise + 0.2);

    /* In the middle of the first year, 4.7% are under 10 and 3.5% are over 65. */
    const double deaths =
        1.6e6 * scale * 365 * (.047 * 6.877e-7 + .918 * 4.65e-6 + .035 * 1.2299e-4);
    EXPECT_NEAR(early[DEATHS], deaths, 4 * sqrt(deaths));

    /* The default contacts keep the incidence near that of the first year. */
    const double cases = 1730 * scale;
    EXPECT_NEAR(early[CASES], cases, 4 * sqrt(cases));
    EXPECT_NEAR(last[CASES] / years, cases, 0.2 * cases);
}
