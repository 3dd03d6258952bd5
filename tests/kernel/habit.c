/* The choice between logging an LP's stores and copying it, from given costs. */
#include "engine/state/habit.h"

#include <criterion/criterion.h>

#include "engine/state/checkpoint.h"

enum { EVENTS = 20000 };

/* The share of its events that an LP logs, if each would log that many bytes. */
static double share_logged(enum state_mode mode, size_t size, uint32_t bytes, bool repeatable)
{
    static struct world world;
    static struct worker worker;
    world = (struct world){.plan.state = mode, .state_bytes = size};
    worker = (struct worker){.world = &world};
    checkpoints_init(&worker);
    struct lp lp = {0};
    uint32_t logged = 0;
    for (uint32_t i = 0; i < EVENTS; i++) {
        if (!habit_logs(&worker, &lp))
            continue;
        logged++;
        lp.habit.logged += bytes;
        lp.habit.unrepeatable += !repeatable;
    }
    return (double)logged / EVENTS;
}

Test(habit, a_large_lp_that_writes_little_is_logged)
{
    cr_assert(share_logged(STATE_AUTO, 1 << 20, 64, true) == 1);
}

Test(habit, an_lp_that_writes_much_is_copied_and_measured_again)
{
    static const size_t SIZES[] = {64, 8000};
    for (size_t i = 0; i < 2; i++) {
        const double share = share_logged(STATE_AUTO, SIZES[i], 4000, true);
        cr_assert(share > 64.0 / EVENTS && share < 0.02, "%zu bytes: %g", SIZES[i], share);
    }
}

Test(habit, events_that_replay_cannot_repeat_count_against_copying)
{
    cr_assert(share_logged(STATE_AUTO, 8000, 4000, false) == 1);
}

Test(habit, undo_always_logs)
{
    cr_assert(share_logged(STATE_UNDO, 64, 4000, true) == 1);
}
