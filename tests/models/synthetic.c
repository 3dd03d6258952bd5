#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <criterion/criterion.h>

#include "models/bundled.h"
#include "models/synthetic/groups.h"
#include "tests/support/simulation.h"

TestSuite(synthetic, .init = enter_scratch);

enum { REGIONS = 30, AGENTS = 600, TYPES = 8 };
enum { REGION, GROUP, HOSTED, SHARES, ARRIVALS, DEPARTURES, CHECKSUM, COLUMNS };

struct table {
    double cells[REGIONS][COLUMNS], totals[COLUMNS];
    const char *digest;
};

static struct table run(const struct weft_model *model, const char *settings)
{
    const struct result result = run_model(
        model,
        "regions=%d agents=%d residence=10 --until=100 --sync=sequential --out=out --force %s",
        REGIONS, AGENTS, settings);
    cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
    struct table table = {.digest = text_of("%s", result.summary.digest)};
    char *at = strchr(read_file("out/regions.csv"), '\n');
    for (size_t region = 0; region < REGIONS; region++)
        for (size_t column = 0; column < COLUMNS; column++)
            table.totals[column] += table.cells[region][column] = strtod(at + 1, &at);
    return table;
}

/* The events between regions from `watch_from` on. Only a sequential run may count this way. */
static uint32_t traffic[TYPES][REGIONS][REGIONS];
static double watch_from;

static void count_and_handle(struct weft_lp *lp, const struct weft_event *event)
{
    if (event->sender != lp->id && lp->now >= watch_from)
        traffic[event->type][event->sender][lp->id]++;
    synthetic_model.handle(lp, event);
}

static struct table watch(const char *settings, double from)
{
    struct weft_model watched = synthetic_model;
    watched.handle = count_and_handle;
    watch_from = from;
    memset(traffic, 0, sizeof traffic);
    return run(&watched, settings);
}

/* For each of sharing, migration and messages, to four standard errors. */
static void expect_inside(const struct table *table, double expected)
{
    uint32_t kinds = 0;
    for (size_t type = 0; type < TYPES; type++) {
        double all = 0, inside = 0;
        for (size_t from = 0; from < REGIONS; from++)
            for (size_t to = 0; to < REGIONS; to++) {
                all += traffic[type][from][to];
                if (table->cells[from][GROUP] == table->cells[to][GROUP])
                    inside += traffic[type][from][to];
            }
        if (all < 1000)
            continue;
        kinds++;
        cr_expect(fabs(inside / all - expected) < 4 * sqrt(expected * (1 - expected) / all),
                  "type %zu: %g of %g", type, inside, all);
    }
    cr_expect_eq(kinds, 3);
}

Test(synthetic, agents_are_in_a_region_or_on_the_road)
{
    const struct table table = run(&synthetic_model, "p_share=0.5");
    for (size_t region = 0; region < REGIONS; region++) {
        const double *row = table.cells[region];
        cr_expect_eq(row[HOSTED] + row[DEPARTURES] - row[ARRIVALS], (double)AGENTS / REGIONS);
    }
    /* Of every 11 units of time an agent travels for 1, and a share's notice takes as long. */
    cr_expect(fabs(table.totals[DEPARTURES] - AGENTS * 100.0 / 11) < 300);
    cr_expect(fabs(table.totals[HOSTED] - AGENTS * 10.0 / 11) < 30);
    cr_expect(fabs(table.totals[SHARES] - table.totals[HOSTED] * 0.5 * 10 / 11) < 50);
}

Test(synthetic, both_kinds_of_access_give_the_same_tables)
{
    const char *const cases[] = {"p_share=0.2", "p_share=1 residence=1 payload=5000 agents=60",
                                 "p_share=1 residence=0 payload=1", "agents=0"};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const char *trap =
            run(&synthetic_model, text_of("%s --until=15 access=trap", cases[i])).digest;
        const char *call = run(&synthetic_model, text_of("%s --until=15", cases[i])).digest;
        cr_expect_str_eq(trap, call, "%s", cases[i]);
    }
}

/* Region 0 runs no event, so only guests can change its agents. */
static void handle_but_for_region_0(struct weft_lp *lp, const struct weft_event *event)
{
    if (lp->id != 0)
        synthetic_model.handle(lp, event);
}

Test(synthetic, what_guests_write_shows_in_the_row_of_the_host)
{
    struct weft_model idle = synthetic_model;
    idle.handle = handle_but_for_region_0;
    const char *const cases[] = {"p_share=0", "p_share=1 p_state=0", "p_share=1 p_memory=0"};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const struct table before = run(&idle, text_of("%s --until=0", cases[i]));
        const struct table after = run(&idle, text_of("%s --until=10", cases[i]));
        cr_expect_eq(before.cells[0][CHECKSUM] != after.cells[0][CHECKSUM], i > 0, "%s", cases[i]);
    }
}

Test(synthetic, communities_keep_95_percent_inside_also_after_they_drift)
{
    const struct table first = watch("communities=3 p_share=0.5 p_remote=0.5", 0);
    expect_inside(&first, 0.95);
    const struct table second = watch("communities=3 p_share=0.5 p_remote=0.5 drift=50", 58);
    expect_inside(&second, 0.95);
    uint32_t moved = 0;
    for (size_t region = 0; region < REGIONS; region++)
        moved += first.cells[region][GROUP] != second.cells[region][GROUP];
    cr_expect_gt(moved, REGIONS / 3);
}

Test(synthetic, without_communities_the_choice_is_uniform)
{
    struct table table = watch("p_share=0.5 p_remote=0.5", 0);
    cr_expect_eq(table.totals[GROUP], 0);
    for (size_t region = 0; region < REGIONS; region++)
        table.cells[region][GROUP] = region < REGIONS / 2;
    expect_inside(&table, (REGIONS / 2.0 - 1) / (REGIONS - 1));
}

Test(synthetic, groups_are_of_equal_size)
{
    for (uint32_t regions = 2; regions < 70; regions++)
        for (uint32_t count = 1; count <= regions / 2 && count <= 8; count++) {
            const struct groups groups = {.seed = regions, .regions = regions, .count = count};
            uint32_t sizes[8] = {0};
            for (uint32_t region = 0; region < regions; region++)
                sizes[group_of(&groups, region, 0)]++;
            for (uint32_t group = 0; group < count; group++)
                if (sizes[group] - regions / count > 1)
                    cr_assert_fail("%u regions in %u groups", regions, count);
        }
}

Test(synthetic, a_deal_tells_nothing_of_the_next_or_of_the_numbering)
{
    enum { MANY = 4096 };
    const struct groups one = {1, MANY, 2, 10}, other = {2, MANY, 2, 10};
    int32_t kept = 0, drifted = 0, reseeded = 0, neighbours = 0;
    for (uint32_t region = 0; region < MANY; region++) {
        const uint32_t group = group_of(&one, region, 0);
        kept += group == group_of(&one, region, 9.99);
        drifted += group == group_of(&one, region, 10);
        reseeded += group == group_of(&other, region, 0);
        neighbours += group == group_of(&one, (region + 1) % MANY, 0);
    }
    cr_expect_eq(kept, MANY);
    cr_expect(abs(drifted - MANY / 2) < 150 && abs(reseeded - MANY / 2) < 150 &&
                  abs(neighbours - MANY / 2) < 150,
              "%d, %d and %d", drifted, reseeded, neighbours);
}

Test(synthetic, the_seed_of_the_run_deals_the_groups)
{
    const struct table table = run(&synthetic_model, "communities=5 --seed=9 --until=0");
    const struct groups groups = {.seed = 9, .regions = REGIONS, .count = 5};
    for (uint32_t region = 0; region < REGIONS; region++)
        cr_expect_eq(table.cells[region][GROUP], group_of(&groups, region, 0));
}

Test(synthetic, a_community_needs_two_regions)
{
    struct weft_run *refused = prepare_run(&synthetic_model, "regions=9 communities=5");
    cr_expect_eq(weft_run_execute(refused), WEFT_BAD_INPUT);
    expect_contains(weft_run_error(refused), "give at most 4");
    weft_run_free(refused);
}
