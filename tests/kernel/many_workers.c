/* Enough workers for the trees of GVT, totals and queues to have several levels. */
#include <criterion/criterion.h>

#include "engine/kernel/calls.h"
#include "tests/kernel/random_model.h"
#include "tests/support/simulation.h"

TestSuite(many_workers, .init = enter_scratch);

/* Returns the rollbacks. */
static uint64_t compare(const struct weft_model *model, const char *settings, const char *options)
{
    const struct result oracle = run_model(model, "%s --sync=sequential", settings);
    const struct result result = run_model(model, "%s %s", settings, options);
    assert_same_result(oracle, result, text_of("%s %s", settings, options));
    cr_assert(result.summary.workers > 16 && result.summary.committed_events > 0);
    return result.summary.rollbacks;
}

Test(many_workers, rows_and_measures_are_the_sequential_ones)
{
    const char *settings = "lps=200 instant=0.1 grid=0.25 lookahead=0.25 --until=4 --every=2";
    cr_assert(compare(&random_model, settings, "--sync=optimistic --threads=64 --shake") > 0);
    compare(&random_model, settings, "--sync=conservative --threads=22 --shake");
    if (SLOWDOWN == 1) {
        cr_assert(compare(&random_model, settings, "--sync=optimistic --threads=100") > 0);
        compare(&random_model, settings, "--sync=conservative --threads=64");
        compare(&random_model, settings, "--sync=shared-queue --threads=64");
    }
}

enum { LPS = 90, CELLS = 5 };

static void start(struct weft_lp *lp)
{
    weft_send(lp, lp->id, 1, 0, NULL, 0);
}

/* Whole times make ties, and the events that run alone give the sequential kernel its turns. */
static void scatter(struct weft_lp *lp, const struct weft_event *event)
{
    uint64_t *hash = lp->state;
    *hash = *hash * 31 + event->sender + 1;
    if (lp->id % 30 == 0) {
        struct worker *worker = call_begin(lp);
        call_be_alone(worker, "this");
        call_end(worker);
    }
    WEFT_ROW(lp, 0, lp->now, lp->id, *hash);
    weft_send(lp, weft_index(lp->random, LPS), weft_index(lp->random, 3), 0, hash, sizeof *hash);
}

static void count(struct weft_lp *lp)
{
    const uint64_t hash = *(uint64_t *)lp->state;
    weft_tally(lp, hash % CELLS, ldexp(1, (int)(hash % 90)));
}

static void report(struct weft_lp *lp, const double *totals)
{
    for (uint32_t cell = 0; cell < CELLS; cell++)
        WEFT_ROW(lp, 0, lp->now, cell, totals[cell]);
}

static void setup(struct weft_setup *setup)
{
    setup->lps = LPS;
    weft_setup_census(
        setup, &(struct weft_census){.every = 4, .cells = CELLS, .count = count, .report = report});
}

Test(many_workers, censuses_and_sequential_turns_reach_every_worker)
{
    const struct weft_model model = {
        .name = "test",
        .tables = (const struct weft_table[]){{"log", "time,lp,value", "what happened"}, {0}},
        .state_size = sizeof(uint64_t),
        .setup = setup,
        .init = start,
        .handle = scatter,
    };
    compare(&model, "--until=8", "--sync=optimistic --threads=23 --shake");
    if (SLOWDOWN == 1)
        compare(&model, "--until=20", "--sync=optimistic --threads=64");
}
