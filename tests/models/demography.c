/* The demography model on every kernel, its books, and the lives that it writes down. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <criterion/criterion.h>

#include "tests/models/demography_support.h"

TestSuite(demography, .init = enter_scratch);

/* A row's predecessor is `step` rows before it. */
static void expect_people_add_up(struct sheet sheet, size_t step)
{
    static const char *const flows[] = {"births",     "deaths",     "arrivals",
                                        "departures", "immigrants", "emigrants"};
    for (size_t row = step; row < sheet.rows; row++) {
        double people = sheet_number(sheet, row - step, "population");
        for (size_t i = 0; i < sizeof flows / sizeof *flows; i++)
            people += (i % 2 ? -1 : 1) * sheet_number(sheet, row, flows[i]);
        cr_assert_eq(people, sheet_number(sheet, row, "population"), "row %zu", row);
    }
}

static void expect_money_adds_up(struct sheet money)
{
    static const char *const holders[] = {"families", "workplaces", "regions", "abroad",
                                          "in_transit"};
    for (size_t row = 0; row < money.rows; row++) {
        double total = 0;
        for (size_t i = 0; i < sizeof holders / sizeof *holders; i++)
            total += sheet_number(money, row, holders[i]);
        cr_assert_eq(total, sheet_number(money, 0, "families"));
    }
    for (size_t i = 0; i < sizeof holders / sizeof *holders; i++)
        cr_assert_neq(sheet_sum(money, holders[i]), 0, "%s", holders[i]);
    cr_assert_gt(sheet_sum(money, "undelivered"), 0);
}

static void expect_tables_agree(const char *folder, size_t regions)
{
    const struct sheet balance = sheet_read(text_of("%s/balance.csv", folder));
    const struct sheet regional = sheet_read(text_of("%s/regional.csv", folder));
    expect_people_add_up(balance, 1);
    expect_people_add_up(regional, regions);
    expect_money_adds_up(sheet_read(text_of("%s/money.csv", folder)));
    static const char *const counts[][2] = {{"totals", "population"},
                                            {"regional", "population"},
                                            {"pyramid", "count"},
                                            {"marital", "count"},
                                            {"economic", "count"}};
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
        cr_assert_eq(
            sheet_sum(sheet_read(text_of("%s/%s.csv", folder, counts[i][0])), counts[i][1]),
            sheet_sum(balance, "population"), "%s", counts[i][0]);
    cr_assert_eq(sheet_sum(sheet_read(text_of("%s/family_sizes.csv", folder)), "families"),
                 sheet_sum(balance, "families"));
    cr_assert_eq(sheet_sum(regional, "cohabiting") + sheet_sum(regional, "married"),
                 2 * sheet_sum(balance, "unions"));
    cr_assert_eq(sheet_sum(sheet_read(text_of("%s/flows.csv", folder)), "persons"),
                 sheet_sum(balance, "arrivals") + sheet_sum(balance, "immigrants") +
                     sheet_sum(balance, "emigrants"));
}

static const char *const POLICIES[] = {"none", "granulate", "kmedoids", "auto"};
static const uint32_t THREADS[] = {2, 3, 8};

/* At this size each policy gets one number of threads. The next test has all pairs. */
Test(demography, the_papers_case_is_the_same_on_threads_and_adds_up)
{
    const uint32_t families = 40000 / SLOWDOWN / (SLOWDOWN > 1 ? 2 : 1);
    const struct result oracle =
        run_model(&demography_model, "families=%u --sync=sequential --out=r", families);
    cr_assert_eq(oracle.status, WEFT_OK, "%s", oracle.error);
    const size_t stride = SLOWDOWN > 1 ? 3 : 1;
    for (size_t i = 0; i < 4; i += stride) {
        const char *settings = text_of("families=%u --sync=optimistic --threads=%u --balance=%s",
                                       families, THREADS[i % 3], POLICIES[i]);
        const struct result result = run_model(&demography_model, "%s", settings);
        assert_same_result(oracle, result, settings);
        cr_assert_gt(result.summary.cross_state_visits, 10ULL * families);
    }
    expect_tables_agree("r", families / 500);

    const struct sheet balance = sheet_read("r/balance.csv"), flows = sheet_read("r/flows.csv");
    double moves = 0;
    for (size_t row = 0; row < flows.rows; row++)
        if (!sheet_is(flows, row, "from", "abroad") && !sheet_is(flows, row, "to", "abroad"))
            moves += sheet_number(flows, row, "families");
    const double family_years = sheet_sum(balance, "families") * 10 / 11;
    const double noise = 4 / sqrt(families);
    cr_assert_eq(sheet_number(balance, 0, "families"), families);
    expect_near("migration", moves / family_years, 0.1, 0.1 * (0.02 + noise));
    const double worker_years = sheet_sum(sheet_read("r/regional.csv"), "employed") * 10 / 11;
    expect_near("payslips", sheet_sum(sheet_read("r/money.csv"), "payslips") / worker_years, 1,
                noise);
    const double unions =
        sheet_number(balance, 0, "unions") / sheet_number(balance, 0, "population");
    expect_near("unions after a year",
                sheet_number(balance, 1, "unions") / sheet_number(balance, 1, "population"), unions,
                unions * noise);
}

Test(demography, every_policy_gives_the_same_on_every_number_of_threads)
{
    const char *model = text_of("families=%d regions=8 --until=2025", SLOWDOWN > 1 ? 100 : 1000);
    const struct result oracle = run_model(&demography_model, "%s --sync=sequential", model);
    uint64_t rebinds = 0;
    const size_t stride = SLOWDOWN > 1 ? 5 : 1;
    for (size_t i = 0; i < 12; i += stride) {
        const char *settings =
            text_of("%s --shake --threads=%u --balance=%s --balance-period=0.002", model,
                    THREADS[i % 3], POLICIES[i / 3]);
        const struct result result = run_model(&demography_model, "%s", settings);
        assert_same_result(oracle, result, settings);
        rebinds += result.summary.rebinds;
    }
    cr_assert_gt(rebinds, 0);
}

/* High mortality makes orphans and estates common. */
Test(demography, every_event_rolls_back)
{
    write_file("mortality.csv", "age_from,age_to,rate\n0,18,0.01\n18,,0.06\n");
    const struct result result = run_everywhere(
        &demography_model,
        "families=%d regions=4 workplaces=6 mortality=mortality.csv migration=0.3 remittances=2 "
        "paydays=2 events=true genealogy=true",
        SLOWDOWN > 1 ? 100 : 400);
    cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
    cr_assert_gt(result.summary.rollbacks, 0);
    expect_tables_agree("oracle", 4);
    expect_contains(read_file("oracle/events.csv"), ",fostering,");
}

struct life {
    double id, born, last_birth, mother, father;
    size_t row;
};

struct lives {
    struct sheet sheet;
    struct life *all;
};

static int by_id(const void *left, const void *right)
{
    const struct life *a = left, *b = right;
    return (a->id > b->id) - (a->id < b->id);
}

static struct lives read_lives(void)
{
    struct lives lives = {sheet_read("r/persons.csv"), NULL};
    lives.all = calloc(lives.sheet.rows, sizeof *lives.all);
    cr_assert_not_null(lives.all);
    for (size_t row = 0; row < lives.sheet.rows; row++)
        lives.all[row] = (struct life){sheet_number(lives.sheet, row, "id"),
                                       sheet_number(lives.sheet, row, "born"),
                                       0,
                                       sheet_number(lives.sheet, row, "mother"),
                                       sheet_number(lives.sheet, row, "father"),
                                       row};
    qsort(lives.all, lives.sheet.rows, sizeof *lives.all, by_id);
    return lives;
}

static struct life *life_of(struct lives lives, double id)
{
    struct life *life =
        bsearch(&(struct life){.id = id}, lives.all, lives.sheet.rows, sizeof *life, by_id);
    if (!life)
        cr_assert_fail("person %.0f is not listed", id);
    return life;
}

/* Appends the person and their ancestors, and returns the end of the list. */
static double *list_line(struct lives lives, double id, uint32_t generations, double *list)
{
    if (id == 0)
        return list;
    *list++ = id;
    if (generations == 0)
        return list;
    list = list_line(lives, life_of(lives, id)->mother, generations - 1, list);
    return list_line(lives, life_of(lives, id)->father, generations - 1, list);
}

static bool share_an_ancestor(struct lives lives, double a, double b, uint32_t generations)
{
    double ours[15], theirs[15];
    const double *our_end = list_line(lives, a, generations, ours);
    const double *their_end = list_line(lives, b, generations, theirs);
    for (const double *one = ours; one < our_end; one++)
        for (const double *other = theirs; other < their_end; other++)
            if (*one == *other)
                return true;
    return false;
}

static void check_events(struct lives lives, struct sheet events)
{
    uint32_t second_cousins = 0, close_births = 0;
    for (size_t row = 0; row < events.rows; row++) {
        struct life *life = life_of(lives, sheet_number(events, row, "person"));
        const double time = sheet_number(events, row, "time");
        const double other = sheet_number(events, row, "other");
        if (sheet_is(events, row, "event", "birth")) {
            cr_assert(life_of(lives, other)->mother == life->id &&
                      life_of(lives, other)->born == time);
            cr_assert_geq(time - life->last_birth, 1.5 - 1e-5);
            close_births += time - life->last_birth < 1.7;
            life->last_birth = time;
        } else if (sheet_is(events, row, "event", "marriage") ||
                   sheet_is(events, row, "event", "cohabitation")) {
            cr_assert(!share_an_ancestor(lives, life->id, other, 2), "row %zu", row);
            second_cousins += share_an_ancestor(lives, life->id, other, 3);
        }
    }
    cr_assert(second_cousins > 0 && close_births > 0);
}

static void check_the_living(struct lives lives, double end)
{
    const struct sheet sheet = lives.sheet;
    double oldest = 0;
    for (size_t row = 0; row < sheet.rows; row++) {
        if (!sheet_is(sheet, row, "exit", ""))
            continue;
        const char *family = sheet_text(sheet, row, "family");
        if (!sheet_is(sheet, row, "partner", "")) {
            const size_t other = life_of(lives, sheet_number(sheet, row, "partner"))->row;
            cr_assert(sheet_is(sheet, other, "partner", sheet_text(sheet, row, "id")) &&
                      sheet_is(sheet, other, "family", family) &&
                      sheet_is(sheet, other, "exit", ""));
        }
        oldest = fmax(oldest, end - sheet_number(sheet, row, "born"));
        if (row + 1 == sheet.rows || !sheet_is(sheet, row + 1, "family", family)) {
            cr_assert_geq(oldest, 18, "a child heads family %s", family);
            oldest = 0;
        }
    }
}

/* In villages, after some generations, many neighbours are kin. */
Test(demography, lives_keep_the_rules_of_kinship_and_spacing)
{
    run_demography(
        "families=160 regions=4 migration=0 birth_spacing=1.5 events=true genealogy=true "
        "--until=2140");
    const struct lives lives = read_lives();
    const struct sheet balance = sheet_read("r/balance.csv");
    cr_assert_eq(lives.sheet.rows,
                 sheet_number(balance, 0, "population") + sheet_sum(balance, "births"));
    cr_assert_eq(sheet_read("r/flows.csv").rows, 0);
    check_events(lives, sheet_read("r/events.csv"));
    check_the_living(lives, 2140);
    free(lives.all);
}

/* Saves the first C code under a heading of the guide. */
static void copy_from_guide(const char *heading, const char *path)
{
    const char *section = strstr(read_file(project_path("docs/demography.md")), heading);
    const char *code = section ? strstr(section, "```c\n") : NULL;
    cr_assert_not_null(code);
    code += strlen("```c\n");
    write_bytes(path, code, (size_t)(strstr(code, "```") - code));
}

Test(demography, the_guides_diagram_doubles_a_risk)
{
    copy_from_guide("## Competing risks", "flu.c");
    const struct finished run = WEFT("run", "flu.c", "--threads", "1", "--out", "r", "--quiet");
    assert_status(run, 0);
    cr_assert_null(strstr(run.err, "warning"), "%s", run.err);
    const char *ill = read_file("r/measures.csv");
    expect_near("before", yearly(ill, 2025, 1), 1.0 / (1 + 4), 0.02);
    expect_near("after", yearly(ill, 2030, 1), 2.0 / (2 + 4), 0.02);
}

Test(demography, the_guides_model_changes_two_components)
{
    copy_from_guide("## Changing a component", "thrift.c");
    const struct finished run = WEFT("run", "thrift.c", "families=2000", "poverty_line=1e9",
                                     "events=true", "genealogy=true", "--out", "r", "--quiet");
    assert_status(run, 0);
    cr_assert_null(strstr(run.err, "warning"), "%s", run.err);
    expect_near("tfr", period_mean(read_file("r/indicators.csv"), 2020, 2030, 3), 2.52 * 0.53, 0.2);

    const struct lives lives = read_lives();
    const struct sheet events = sheet_read("r/events.csv");
    uint32_t unions = 0;
    for (size_t row = 0; row < events.rows; row++) {
        if (!sheet_is(events, row, "event", "cohabitation"))
            continue;
        expect_near("birth", life_of(lives, sheet_number(events, row, "person"))->born,
                    life_of(lives, sheet_number(events, row, "other"))->born, 5);
        unions++;
    }
    cr_assert_gt(unions, 100);
    free(lives.all);
}
