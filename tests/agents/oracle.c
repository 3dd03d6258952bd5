/* The random agent model on every kernel. WEFT_AGENT_SEEDS=FIRST,COUNT tries other seeds. */
#include <stdlib.h>

#include <criterion/criterion.h>

#include "tests/agents/random_agents_model.h"
#include "tests/support/simulation.h"

TestSuite(agents_oracle, .init = enter_scratch);

static const char *settings_of(uint64_t seed)
{
    static const char *const CHOICES[][4] = {
        {"radius=1", "radius=1", "radius=2", "radius=4"},
        {"crowd=0", "crowd=1", "crowd=3", "crowd=12"},
        {"extra=0", "extra=13", "extra=100", "extra=1500"},
        {"published=0", "published=1", "published=3", "published=32"},
        {"instant=0", "instant=0.1", "instant=0.25", "instant=0.4"},
        {"grid=0", "grid=0", "grid=0.25", "grid=1"},
        {"changes=0", "changes=0", "changes=0.01", "changes=0.04"},
    };
    struct weft_random random = weft_random_stream(seed, UINT32_MAX);
    const uint32_t side = 1 + weft_index(&random, 6);
    const char *settings = text_of("shape=%lu side=%u quiet=%u --seed=%lu", seed % 8, side,
                                   2 + (SLOWDOWN > 1 ? 60 : 200) / (side * side + 2), seed);
    for (size_t i = 0; i < sizeof CHOICES / sizeof *CHOICES; i++)
        settings = text_of("%s %s", settings, CHOICES[i][weft_index(&random, 4)]);
    return settings;
}

static void check_seeds(const struct weft_model *model, uint64_t first)
{
    uint64_t count = SLOWDOWN > 1 ? 2 : 5;
    char *asked = getenv("WEFT_AGENT_SEEDS"); /* NOLINT(concurrency-mt-unsafe) */
    if (asked) {
        first = strtoull(asked, &asked, 10);
        count = *asked ? strtoull(asked + 1, NULL, 10) : 1;
    }
    for (uint64_t seed = first; seed < first + count; seed++) {
        const char *settings = settings_of(seed);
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
