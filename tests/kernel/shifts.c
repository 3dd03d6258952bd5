/* Workers that are parked and woken, against the sequential kernel. */
#include <criterion/criterion.h>

#include "models/bundled.h"
#include "scheduler/cores.h"
#include "tests/kernel/random_model.h"
#include "tests/support/simulation.h"

TestSuite(shifts, .init = enter_scratch);

static double mean_workers(const struct weft_model *model, const char *settings,
                           const char *options, uint64_t *rollbacks)
{
    const struct result oracle = run_model(model, "%s --sync=sequential", settings);
    const struct result result =
        run_model(model, "%s --sync=auto %s --out=run --force", settings, options);
    cr_assert_eq(oracle.status, WEFT_OK, "%s", oracle.error);
    assert_same_result(oracle, result, settings);
    *rollbacks += result.summary.rollbacks;
    return json_number(read_json("run/run.json"), "mean_workers");
}

Test(shifts, parking_at_random_changes_no_result)
{
    const struct {
        const struct weft_model *model;
        const char *settings;
    } cases[] = {
        {&random_model, random_settings(77, 6000)},
        {&phold_model, "lps=32 state_bytes=20000 remote=1 --until=100 --state=copy"},
        {&synthetic_model, "regions=16 agents=300 access=trap --until=10"},
        {&segregation_model, "size=12 agents=80 --until=10"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        uint64_t rollbacks = 0;
        const double mean =
            mean_workers(cases[i].model, cases[i].settings, "--threads=6 --shake", &rollbacks);
        cr_expect(mean > 1 && mean < 6, "%s: %g workers", cases[i].settings, mean);
        cr_expect_gt(rollbacks, 0, "%s", cases[i].settings);
    }
}

Test(shifts, few_events_start_on_one_worker)
{
    uint64_t rollbacks = 0;
    cr_expect_eq(mean_workers(&airports_model, "--until=50 --every=50", "--threads=3", &rollbacks),
                 1);
    cr_expect_eq(rollbacks, 0);
}

Test(shifts, no_more_are_awake_than_there_are_cores)
{
    uint64_t rollbacks = 0;
    const char *threads = text_of("--threads=%u", cores_available() + 3);
    cr_expect_leq(mean_workers(&phold_model, "--until=20", threads, &rollbacks), cores_available());
    cr_expect_leq(mean_workers(&sheep_model, "--until=5", threads, &rollbacks), cores_available());
}

Test(shifts, a_named_kernel_or_policy_keeps_all_awake)
{
    uint64_t rollbacks = 0;
    const char *settings = "--until=50";
    cr_expect_eq(
        mean_workers(&airports_model, settings, "--threads=3 --sync=optimistic", &rollbacks), 3);
    cr_expect_eq(
        mean_workers(&airports_model, settings, "--threads=3 --balance=kmedoids", &rollbacks), 3);
}
