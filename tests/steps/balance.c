/* Threads share the work of turtles that have bunched up. Nothing here is timed: a command waits
 * for a second thread, so that without one the run ends at --event-timeout. */
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

#include "tests/steps/stage.h"

TestSuite(steps_balance, .init = enter_scratch);

enum { CROWD = 4096, SIDE = 256 };

static bool waits, is_atomic;
static _Atomic pthread_t first_thread; /* these two order nothing */
static atomic_bool is_shared;

/* Those with a value are all in the first thread's run. */
static void work(struct weft_lp *world, void *self)
{
    (void)world;
    if (!((const struct ant *)self)->value)
        return;
    pthread_t first = 0;
    if (!atomic_compare_exchange_strong(&first_thread, &first, pthread_self()) &&
        first != pthread_self())
        is_shared = true;
    while (waits && !is_shared)
        sched_yield();
}

static void bunch_up(struct weft_lp *world, void *self)
{
    weft_move_to(self, 0, is_atomic ? weft_index(world->random, SIDE / 8) : 0, 0);
}

static void step(struct weft_lp *world)
{
    (void)world;
    weft_create(ANTS, CROWD, NULL);
    weft_ask(weft_turtles(ANTS), bunch_up);
    uint32_t seen = 0;
    WEFT_FOR(weft_turtles(ANTS), struct ant * ant)
        ant->value = seen++ < CROWD / 2;
    if (is_atomic)
        weft_ask_atomic(weft_turtles(ANTS), 0, work);
    else
        weft_ask(weft_turtles(ANTS), work);
}

static bool is_shared_under(const char *balance)
{
    first_thread = 0;
    is_shared = false;
    const struct result result =
        run_model(model_of_stage((struct stage){.space = {4, SIDE, .step = step}}),
                  "--threads=2 --sync=optimistic --balance=%s", balance);
    cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
    cr_assert(result.summary.workers == 2 && strcmp(result.summary.kernel, "stepped") == 0);
    return is_shared;
}

Test(steps_balance, an_idle_thread_takes_from_a_busy_one)
{
    waits = true;
    for (int i = 0; i < 2; i++) {
        is_atomic = i;
        cr_assert(is_shared_under("auto"));
    }
}

Test(steps_balance, without_balancing_each_keeps_its_own)
{
    for (int i = 0; i < 2; i++) {
        is_atomic = i;
        cr_assert_not(is_shared_under("none"));
    }
}
