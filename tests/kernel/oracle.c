/* The optimistic kernel against the sequential one. */
#include <pthread.h>

#include <criterion/criterion.h>

#include "models/bundled.h"
#include "tests/kernel/random_model.h"
#include "tests/support/simulation.h"

TestSuite(oracle, .init = enter_scratch);

static void check_random_models(uint64_t first)
{
    for (uint64_t seed = first; seed < first + 1 + 10 / SLOWDOWN; seed++) {
        const char *settings = random_settings(seed, SLOWDOWN > 1 ? 2500 : 6000);
        const struct result result = run_everywhere(&random_model, "%s", settings);
        cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
        cr_assert(result.summary.rollbacks > 0, "%s", settings);
    }
}

Test(oracle, random_models)
{
    check_random_models(1);
}

Test(oracle, more_random_models)
{
    check_random_models(1001);
}

Test(oracle, phold)
{
    static const char *const CASES[] = {
        "lps=256 population=16",
        "lps=4096",
        "lps=64 remote=1 lookahead=0",
        "lps=128 population=4 ties=true lookahead=0",
        "lps=32 state_bytes=20000 remote=1",
        "lps=3 population=2 grain=100",
        "lps=64 hub=0.9",
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        const int until = i < 2 ? 1 + 20 / SLOWDOWN : 200 / SLOWDOWN;
        const struct result result = run_everywhere(&phold_model, "%s --until=%d", CASES[i], until);
        cr_assert_str_eq(result.summary.stop_reason, "until");
        cr_assert(result.summary.rollbacks > 0, "%s", CASES[i]);
    }
}

Test(oracle, the_digest_follows_the_seed)
{
    const struct result one = run_model(&phold_model, "--until=5 --seed=1");
    const struct result two = run_model(&phold_model, "--until=5 --seed=2");
    cr_assert_str_neq(one.summary.digest, two.summary.digest);
}

static void *execute(void *run)
{
    weft_run_execute(run);
    return NULL;
}

Test(oracle, runs_at_once_do_not_meet)
{
    enum { RUNS = 4 };
    struct weft_run *runs[RUNS];
    pthread_t threads[RUNS];
    for (uint64_t i = 0; i < RUNS; i++) {
        runs[i] = prepare_run(&random_model, text_of("%s --threads=2 --shake",
                                                     random_settings(i, 2000 + 18000 / SLOWDOWN)));
        cr_assert_eq(pthread_create(&threads[i], NULL, execute, runs[i]), 0);
    }
    for (uint64_t i = 0; i < RUNS; i++) {
        const struct result alone = run_model(&random_model, "%s --sync=sequential",
                                              random_settings(i, 2000 + 18000 / SLOWDOWN));
        pthread_join(threads[i], NULL);
        cr_assert_str_eq(weft_run_summary(runs[i])->digest, alone.summary.digest);
        weft_run_free(runs[i]);
    }
}
