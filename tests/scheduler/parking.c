/* The policy, against made-up machines. Time is simulated, so nothing here is timed. */
#include <math.h>

#include <criterion/criterion.h>
#include <weft/random.h>

#include "scheduler/parking.h"

struct machine {
    double (*speed)(uint32_t workers, double time);
    uint32_t most, first;
    double switch_seconds, noise, seconds;
};

/* The work done, as a share of what the best number at each moment would have done. */
static double share_of_best(struct machine machine, uint64_t seed)
{
    struct weft_random random = weft_random_stream(seed, 0);
    struct parking parking;
    parking_start(&parking, machine.first, machine.most, machine.switch_seconds);
    double done = 0, possible = 0;
    for (double time = 0; time < machine.seconds;) {
        const uint32_t awake = parking.awake;
        cr_assert(awake >= 1 && awake <= machine.most);
        const double seconds = fmin(parking_patience(&parking, machine.seconds - time), 0.01);
        const double speed = machine.speed(awake, time);
        const double seen = speed * exp(weft_normal(&random, 0, machine.noise));
        const double useful = fmin(1, 1.3 * speed / machine.speed(1, time) / awake);
        parking_account(&parking, (struct effort){seconds, 1e6 * seconds * seen, useful * seconds},
                        seconds, machine.seconds - time);
        const double spent = seconds + (parking.awake != awake ? machine.switch_seconds : 0);
        double best = 0;
        for (uint32_t workers = 1; workers <= machine.most; workers *= 2)
            best = fmax(best, machine.speed(workers, time));
        done += seconds * speed;
        possible += spent * best;
        time += spent;
    }
    return done / possible;
}

static void expect_near_best(struct machine machine, double least)
{
    double sum = 0;
    for (uint64_t seed = 1; seed <= 20; seed++)
        sum += share_of_best(machine, seed);
    cr_expect_gt(sum / 20, least, "from %u of %u workers: %.3f", machine.first, machine.most,
                 sum / 20);
}

static double hub(uint32_t workers, double time)
{
    (void)time;
    return workers == 1 ? 1 : 0.5;
}

static double wide(uint32_t workers, double time)
{
    (void)time;
    return workers == 1 ? 1 : 0.7 * workers;
}

static double best_at_eight(uint32_t workers, double time)
{
    return workers <= 8 ? wide(workers, time) : wide(8, time) * 8 / workers;
}

static double slow_start(uint32_t workers, double time)
{
    (void)time;
    return workers == 1 ? 1 : 0.2 * workers;
}

static double changing(uint32_t workers, double time)
{
    return fmod(time, 20) < 10 ? hub(workers, time) : wide(workers, time);
}

/* Each event is cheaper than the one before, so whatever is tried later looks better. */
static double warming_up(uint32_t workers, double time)
{
    return (workers == 1 ? 1 : 0.75) * (1 - 0.9 * exp(-time / 0.03));
}

Test(parking, finds_the_best_number_from_either_end)
{
    double (*const speeds[])(uint32_t, double) = {hub, wide, best_at_eight, slow_start};
    for (size_t i = 0; i < sizeof speeds / sizeof *speeds; i++) {
        for (uint32_t most = 2; most <= 64; most *= 32) {
            expect_near_best((struct machine){speeds[i], most, 1, 2e-4, 0.1, 5}, 0.93);
            expect_near_best((struct machine){speeds[i], most, most, 2e-4, 0.1, 5}, 0.93);
        }
    }
}

Test(parking, wakes_and_parks_as_the_model_changes)
{
    expect_near_best((struct machine){changing, 2, 1, 2e-4, 0.1, 60}, 0.93);
    expect_near_best((struct machine){changing, 64, 1, 2e-4, 0.1, 60}, 0.9);
}

Test(parking, does_not_take_warming_up_for_a_gain)
{
    expect_near_best((struct machine){warming_up, 2, 1, 2e-4, 0.05, 0.06}, 0.95);
}

Test(parking, leaves_a_short_or_heavy_run_alone)
{
    cr_expect_eq(share_of_best((struct machine){hub, 2, 1, 2e-4, 0, 0.02}, 1), 1);
    cr_expect_gt(share_of_best((struct machine){wide, 2, 2, 0.5, 0, 20}, 1), 0.999);
}
