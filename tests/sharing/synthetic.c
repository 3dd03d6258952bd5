/* Visits and rebinding together, on the synthetic model. */
#include <stdlib.h>
#include <string.h>

#include <criterion/criterion.h>

#include "engine/kernel/calls.h"
#include "models/bundled.h"
#include "models/synthetic/groups.h"
#include "tests/support/command.h"
#include "tests/support/simulation.h"

TestSuite(load_sharing, .init = enter_scratch);

static void check_access(const char *access)
{
    static const char *const POLICIES[] = {"none", "auto", "granulate", "kmedoids"};
    static const int THREADS[] = {2, 3, 8};
    const char *model =
        text_of("regions=48 agents=1000 communities=2 p_share=0.2 residence=8 --until=%d",
                6 + 10 / SLOWDOWN);
    const struct result oracle = run_model(&synthetic_model, "%s --sync=sequential", model);
    for (size_t i = 0; i < 24; i += SLOWDOWN == 1 ? 1 : 7) {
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

enum { REGIONS = 512, MOST_GROUPS = 8, DRIFT = 250 };

static struct groups groups = {1, REGIONS, 0, DRIFT};
static double recovered[2]; /* the most before the drift, and after */

/* The share of regions that are with most of their hidden group, on a worker of that group's own.
 */
static double recovery(const uint16_t *owners, double time)
{
    uint32_t counts[MOST_GROUPS][MOST_GROUPS] = {0};
    for (uint32_t region = 0; region < REGIONS; region++)
        counts[group_of(&groups, region, time)][owners[region]]++;
    uint32_t together = 0;
    uint32_t taken = 0;
    for (uint32_t group = 0; group < groups.count; group++) {
        uint32_t home = 0;
        for (uint32_t worker = 1; worker < groups.count; worker++)
            home = counts[group][worker] > counts[group][home] ? worker : home;
        together += taken >> home & 1 ? 0 : counts[group][home];
        taken |= 1U << home;
    }
    return (double)together / REGIONS;
}

static void watch_binding(struct weft_lp *lp)
{
    if (lp->id > 0 || lp->now >= 2 * DRIFT)
        return;
    double *best = &recovered[lp->now >= DRIFT];
    *best = fmax(*best, recovery(((const struct worker *)lp)->world->owners, lp->now));
    if (recovered[1] >= 0.99)
        weft_stop(lp);
}

static void setup_watched(struct weft_setup *setup)
{
    synthetic_model.setup(setup);
    weft_setup_census(setup, &(struct weft_census){5, 0, watch_binding, NULL});
}

Test(load_sharing, hidden_groups_are_found_and_found_again)
{
    if (SLOWDOWN > 1)
        cr_skip_test("it takes a long run");
    struct weft_model watched = synthetic_model;
    watched.setup = setup_watched;
    for (groups.count = 2; groups.count <= MOST_GROUPS; groups.count *= 4) {
        recovered[0] = recovered[1] = 0;
        run_model(&watched,
                  "agents=30000 residence=10 p_share=0.1 communities=%u drift=%d --threads=%u "
                  "--balance=kmedoids --balance-period=0.03 --until=%d",
                  groups.count, DRIFT, groups.count, 2 * DRIFT);
        cr_log_info("%u groups: %.3f, then %.3f", groups.count, recovered[0], recovered[1]);
        cr_assert(recovered[0] >= 0.95 && recovered[1] >= 0.95, "%u groups: %g, then %g",
                  groups.count, recovered[0], recovered[1]);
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
    const struct finished finished =
        WEFT("run", "synthetic", "agents=2000", "--until=10", "--threads=2", "--sync=optimistic",
             "--pin=spread", "--out=out");
    assert_status(finished, 0);
    expect_contains(finished.out, "visits");
    const cJSON *record = read_json("out/run.json");
    const cJSON *worker = NULL;
    double lps = 0, events = 0;
    cJSON_ArrayForEach(worker, json_at(record, "placement")) {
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
