/* Runs on ranks against the sequential kernel. WEFT_BRIDGE_SEEDS=FIRST,COUNT tries other seeds. */
#include <stdlib.h>

#include <criterion/criterion.h>

#include "models/bundled.h"
#include "tests/agents/random_agents_model.h"
#include "tests/bridge/threads.h"
#include "tests/kernel/random_model.h"

TestSuite(bridge_oracle, .init = enter_scratch);

static void check_seeds(struct result (*check)(uint64_t seed), uint64_t count)
{
    uint64_t first = 1, rollbacks = 0;
    char *asked = getenv("WEFT_BRIDGE_SEEDS"); /* NOLINT(concurrency-mt-unsafe) */
    if (asked) {
        first = strtoull(asked, &asked, 10);
        count = *asked ? strtoull(asked + 1, NULL, 10) : 1;
    }
    for (uint64_t seed = first; seed < first + count; seed++)
        rollbacks += check(seed).summary.rollbacks;
    cr_assert(rollbacks > 0);
}

static struct result check_events(uint64_t seed)
{
    static const char *const FATES[] = {"", "fail=0.001", "stop=0.001"};
    return run_on_all_ranks(&random_model,
                            text_of("%s %s", random_settings(seed, 2000), FATES[seed % 3]));
}

Test(bridge_oracle, random_models_that_end_fail_and_stop)
{
    check_seeds(check_events, SLOWDOWN > 1 ? 3 : 9);
}

static struct result check_agents(uint64_t seed)
{
    const char *settings = text_of("%s groups=%lu", random_agents_settings(seed, 40), 3 + seed % 5);
    const struct result result =
        run_on_all_ranks(seed % 2 ? &random_agents_model : &random_sharers_model, settings);
    cr_assert_eq(result.status, WEFT_OK, "%s: %s", settings, result.error);
    return result;
}

Test(bridge_oracle, random_agents)
{
    check_seeds(check_agents, SLOWDOWN > 1 ? 2 : 6);
}

Test(bridge_oracle, topologies_change_on_all_ranks)
{
    const struct result result = run_on_all_ranks(&random_agents_model, "changes=0.2 quiet=3");
    cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
}

static struct result check_lean(uint64_t seed)
{
    const char *settings = text_of("lps=40 block=20000 payload=500 --until=6 --seed=%lu", seed);
    const char *lean =
        text_of("%s --threads=2 --shake --memory-limit=%luK", settings, 3000 + seed * 377 % 1500);
    const struct result result = run_on_ranks(&random_model, 2 + seed % 2, lean);
    assert_same_result(run_model(&random_model, "%s --threads=1", settings), result, lean);
    return result;
}

Test(bridge_oracle, short_memory_changes_no_result)
{
    check_seeds(check_lean, SLOWDOWN > 1 ? 1 : 4);
}

Test(bridge_oracle, the_sequential_kernel_takes_turns)
{
    const char *settings = "lps=9 instant=0.3 grid=0.25 stop=0.002 --until=30 --sync=sequential";
    const struct result result = run_on_ranks(&random_model, 3, settings);
    assert_same_result(run_model(&random_model, "%s", settings), result, settings);
    cr_assert_str_eq(result.summary.stop_reason, "stopped");
    cr_assert_eq(result.summary.rollbacks, 0);
}

Test(bridge_oracle, lps_move_between_the_workers_of_a_rank)
{
    const char *settings = "lps=64 --until=60 --threads=2 --shake --balance=kmedoids "
                           "--balance-period=0.0001";
    const struct result result = run_on_ranks(&phold_model, 2, settings);
    assert_same_result(run_model(&phold_model, "lps=64 --until=60 --threads=1"), result, settings);
    cr_assert(result.summary.rebinds > 0);
}

Test(bridge_oracle, the_other_bundled_models)
{
    const struct {
        const struct weft_model *model;
        const char *settings;
    } cases[] = {
        {&explore_model, "size=8 robots=8 accidents=6 accidents_until=10 log=true --until=15"},
        {&airports_model, "--until=300"},
        {&stupid_model, "size=6 bugs=10 stop_size=3"},
        {&sugarscape_model, "agents=100 trade=true disease=true reproduction=true --until=2"},
        {&synthetic_model, "regions=16 agents=100 p_share=0 residence=2 --until=5"},
    };
    for (size_t i = 0; i < (SLOWDOWN > 1 ? 2 : sizeof cases / sizeof *cases); i++) {
        const char *settings = text_of("%s --measure=all --every=4", cases[i].settings);
        const struct result result = run_on_all_ranks(cases[i].model, settings);
        cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
    }
}
