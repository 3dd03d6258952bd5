/* Visits against the sequential kernel, on the model in bank_model.c. */
#include <string.h>

#include <criterion/criterion.h>

#include "tests/support/simulation.h"

extern const struct weft_model bank_model;

TestSuite(bank, .init = enter_scratch);

static const char *settings_of(uint32_t seed)
{
    static const uint32_t BANKS[] = {2, 3, 8, 24};
    static const uint32_t MEMOS[] = {8, 8, 100, 3000, 9000};
    const uint32_t banks = BANKS[seed % 4];
    return text_of("banks=%u memo=%u padding=%u ties=%s --until=%u --seed=%u", banks,
                   MEMOS[seed % 5], seed % 3 ? 0 : 3000, seed % 7 ? "false" : "true",
                   18 + 200 / banks, seed);
}

static void check_seeds(const char *access, uint32_t seeds)
{
    static const char *const OPTIONS[] = {"2",
                                          "2 --shake",
                                          "3",
                                          "1 --shake",
                                          "8",
                                          "3 --shake --balance=kmedoids --balance-period=0.001",
                                          "2 --balance=granulate --balance-period=0.001",
                                          "8 --shake",
                                          "4 --memory-limit=3M"};
    static const char *const STATES[] = {"auto", "undo", "copy"};
    struct weft_summary all = {0};
    for (uint32_t seed = 1; seed <= 9 + seeds / SLOWDOWN / (SLOWDOWN > 1 ? 3 : 1); seed++) {
        const struct result oracle =
            run_model(&bank_model, "%s --sync=sequential", settings_of(seed));
        cr_assert_eq(oracle.status, WEFT_OK, "%s", oracle.error);
        const char *settings = text_of("%s access=%s --threads=%s --state=%s", settings_of(seed),
                                       access, OPTIONS[seed % 9], STATES[(seed + seed / 9) % 3]);
        const struct result result = run_model(&bank_model, "%s", settings);
        assert_same_result(oracle, result, settings);
        all.rollbacks += result.summary.rollbacks;
        all.cross_state_visits += result.summary.cross_state_visits;
        all.page_faults += result.summary.page_faults;
    }
    cr_assert(all.rollbacks > 0 && all.cross_state_visits > 0);
    cr_assert_eq(all.page_faults > 0, strcmp(access, "explicit") != 0);
}

Test(bank, by_calls)
{
    check_seeds("explicit", 250);
}

Test(bank, by_plain_pointers)
{
    check_seeds("trap", 120);
}

Test(bank, by_both)
{
    check_seeds("mixed", 120);
}

Test(bank, with_more_banks_than_windows)
{
    const char *settings = text_of("banks=%d access=mixed --until=0.2", SLOWDOWN == 1 ? 1100 : 150);
    const struct result result = run_model(&bank_model, "%s --threads=3", settings);
    assert_same_result(run_model(&bank_model, "%s --threads=1", settings), result, settings);
    cr_assert(result.summary.page_faults > 0);
}
