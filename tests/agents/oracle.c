/* The random agent model on every kernel. WEFT_AGENT_SEEDS=FIRST,COUNT tries other seeds. */
#include <stdlib.h>

#include <criterion/criterion.h>

#include "tests/agents/random_agents_model.h"
#include "tests/support/simulation.h"

TestSuite(agents_oracle, .init = enter_scratch);

static void check_seeds(const struct weft_model *model, uint64_t first)
{
    uint64_t count = SLOWDOWN > 1 ? 2 : 5;
    char *asked = getenv("WEFT_AGENT_SEEDS"); /* NOLINT(concurrency-mt-unsafe) */
    if (asked) {
        first = strtoull(asked, &asked, 10);
        count = *asked ? strtoull(asked + 1, NULL, 10) : 1;
    }
    for (uint64_t seed = first; seed < first + count; seed++) {
        const char *settings = random_agents_settings(seed, SLOWDOWN > 1 ? 60 : 200);
        const struct result result = run_everywhere(model, "%s", settings);
        cr_assert_eq(result.status, WEFT_OK, "%s: %s", settings, result.error);
        cr_assert_str_eq(result.summary.stop_reason, "drained");
        cr_assert(result.summary.rollbacks > 0, "%s", settings);
        if (model->shares)
            continue;
        settings = text_of("%s --sync=shared-queue --threads=%lu%s", settings, 2 + seed % 3,
                           seed % 2 ? " --shake" : "");
        assert_same_result(result, run_model(model, "%s", settings), settings);
    }
}

Test(agents_oracle, random_agents)
{
    check_seeds(&random_agents_model, 2);
}

Test(agents_oracle, random_agents_that_are_shared)
{
    check_seeds(&random_sharers_model, 103);
}

/* Or the tests above would never log a store. */
Test(agents_oracle, both_models_can_be_undone)
{
    cr_assert_eq(run_model(&random_agents_model, "quiet=1 --threads=2 --state=undo").status,
                 WEFT_OK);
    cr_assert_eq(run_model(&random_sharers_model, "quiet=1 --threads=2 --state=undo").status,
                 WEFT_OK);
}
