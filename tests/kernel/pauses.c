/* Stretches that are asked to pause before they have begun. */
#include <time.h>

#include <criterion/criterion.h>

#include "tests/support/simulation.h"

TestSuite(pauses, .init = enter_scratch);

static void setup(struct weft_setup *setup)
{
    setup->lps = 4;
}

static void start(struct weft_lp *lp)
{
    weft_send(lp, lp->id, weft_uniform(lp->random), 0, NULL, 0);
}

/* It outlasts the time that workers get to wind down. */
static void linger(struct weft_lp *lp, const struct weft_event *event)
{
    nanosleep(&(struct timespec){.tv_nsec = 3000000}, NULL);
    weft_send(lp, lp->id, 1, event->type, NULL, 0);
}

/* A review is always due, and shaking makes each a rebinding, so those count the stretches. */
Test(pauses, every_stretch_commits_an_event)
{
    const struct weft_model model = {
        .name = "slow", .setup = setup, .init = start, .handle = linger};
    const struct result result =
        run_model(&model, "--until=5 --every=inf --threads=4 --shake --balance-period=1e-9");
    assert_same_result(run_model(&model, "--until=5 --every=inf --sync=sequential"), result, "");
    cr_assert(result.summary.rebinds > 0);
    cr_assert_leq(result.summary.rebinds, result.summary.committed_events);
}
