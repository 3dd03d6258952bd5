/* Visits and rebinding together, on the synthetic model. */
#include <stdlib.h>
#include <string.h>

#include <criterion/criterion.h>

#include "engine/kernel/calls.h"
#include "models/bundled.h"
#include "tests/support/command.h"
#include "tests/support/simulation.h"

TestSuite(load_sharing, .init = enter_scratch);

static void check_access(const char *access)
{
    static const char *const POLICIES[] = {"none", "auto", "granulate", "kmedoids"};
    static const int THREADS[] = {2, 3, 8};
    const char *model =
        text_of("regions=48 agents=1000 communities=2 p_share=0.2 residence=8 --until=%d",
                6 + 24 / SLOWDOWN);
    const struct result oracle = run_model(&synthetic_model, "%s --sync=sequential", model);
    for (size_t i = 0; i < 24; i++) {
        const bool shake = i % 2;
        const char *settings =
            text_of("%s access=%s --balance=%s --threads=%d --balance-period=0.002 --shake=%d",
                    model, access, POLICIES[i / 6], THREADS[i / 2 % 3], shake);
        const struct result result = run_model(&synthetic_model, "%s", settings);
        const struct weft_summary *summary = &result.summary;
        assert_same_result(oracle, result, settings);
        cr_assert(summary->cross_state_visits > 0, "%s", settings);
        cr_assert_eq(summary->page_faults > 0, strcmp(access, "trap") == 0, "%s", settings);
        cr_assert(!shake || summary->rollbacks > 0, "%s", settings);
        cr_assert(i < 6 ? summary->rebinds == 0 : !shake || summary->rebinds > 0, "%s", settings);
    }
}

Test(load_sharing, calls_give_the_sequential_tables)
{
    check_access("explicit");
}

Test(load_sharing, traps_give_the_sequential_tables)
{
    check_access("trap");
}

enum { REGIONS = 512, MOST_GROUPS = 8 };

static uint32_t workers[REGIONS];

static void note_worker(struct weft_lp *lp)
{
    workers[lp->id] = ((const struct worker *)lp)->world->owners[lp->id];
    synthetic_model.finish(lp);
}

/* The share of regions that are with most of their hidden group, on a worker of that group's own.
 */
static double recovered(uint32_t groups, const char *settings)
{
    struct weft_model watched = synthetic_model;
    watched.finish = note_worker;
    const struct result result =
        run_model(&watched,
                  "agents=10000 payload=8 residence=4 p_share=0.2 communities=%u --threads=%u "
                  "--balance=kmedoids --balance-period=0.02 --out=out --force %s",
                  groups, groups, settings);
    cr_assert(result.summary.rebinds > 0, "%s", result.error);

    uint32_t counts[MOST_GROUPS][MOST_GROUPS] = {0};
    const char *row = read_file("out/regions.csv");
    for (uint32_t region = 0; region < REGIONS; region++) {
        row = strchr(row, '\n') + 1;
        counts[strchr(row, ',')[1] - '0'][workers[region]]++;
    }
    uint32_t together = 0;
    uint32_t taken = 0;
    for (uint32_t group = 0; group < groups; group++) {
        uint32_t home = 0;
        for (uint32_t worker = 1; worker < groups; worker++)
            home = counts[group][worker] > counts[group][home] ? worker : home;
        together += taken >> home & 1 ? 0 : counts[group][home];
        taken |= 1U << home;
    }
    return (double)together / REGIONS;
}

Test(load_sharing, hidden_groups_are_found_and_found_again)
{
    if (SLOWDOWN > 1)
        cr_skip_test("it takes a long run");
    for (uint32_t groups = 2; groups <= MOST_GROUPS; groups *= 4) {
        const double first = recovered(groups, "--until=100");
        const double again = recovered(groups, "drift=150 --until=300");
        cr_log_info("%u groups: %.3f, and %.3f after a drift", groups, first, again);
        cr_assert(first >= 0.95 && again >= 0.95, "%u groups: %g, then %g", groups, first, again);
    }
}

Test(load_sharing, models_that_share_nothing_are_rebound_too)
{
    const char *settings =
        text_of("lps=300 population=4 state_bytes=900 --until=%d", 10 + 100 / SLOWDOWN);
    const struct result result =
        run_model(&phold_model, "%s --threads=3 --shake --balance-period=0.001", settings);
    assert_same_result(run_model(&phold_model, "%s --threads=1", settings), result, settings);
    cr_assert(result.summary.rebinds > 0 && result.summary.rollbacks > 0);
}

Test(load_sharing, the_record_has_each_workers_place_and_load)
{
    const struct finished finished = WEFT("run", "synthetic", "agents=2000", "--until=10",
                                          "--threads=2", "--pin=spread", "--out=out");
    assert_status(finished, 0);
    expect_contains(finished.out, "visits");
    const cJSON *record = read_json("out/run.json");
    const cJSON *worker = NULL;
    double lps = 0, events = 0;
    cJSON_ArrayForEach (worker, json_at(record, "placement")) {
        cr_assert(json_number(worker, "cpu") >= 0 && json_number(worker, "busy_seconds") > 0);
        lps += json_number(worker, "lps");
        events += json_number(worker, "processed_events");
    }
    cr_assert(lps == REGIONS && events == json_number(record, "processed_events"));
}

Test(load_sharing, a_machine_that_cannot_be_bound_gets_a_note)
{
    setenv("HWLOC_SYNTHETIC", "numa:2 core:2 pu:1", 1);
    assert_status(WEFT("run", "phold", "--until=10", "--threads=2", "--pin=compact", "--out=out"),
                  0);
    expect_contains(cJSON_GetStringValue(json_at(read_json("out/run.json"), "notes")->child),
                    "unpinned");
}
