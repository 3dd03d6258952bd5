#include "scheduler/parking.h"

#include <math.h>

enum {
    FEWEST_PERIODS = 2, /* that are measured, after a while to warm the caches */
    MOST_PERIODS = 12,  /* a close race costs little, and needs longer to judge */
    CHOICES = 4,
};

static const double SHORTEST_PERIOD = 1e-3;
static const double MOST_SHARE = 0.03, LEAST_SHARE = 0.004;

/* Ratios of cost. The speed of a shared machine swings more than most differences. So workers that
 * are seldom idle get the benefit of the doubt, and are seldom put to the test. */
static const double CLEAR = 1.4, CLOSE = 1.2;
static const double DOUBT = 1.06, BUSY_DOUBT = 1.2;
static const double LEAST_OVERHEAD = 1.15;    /* of work that is shared, over the same done alone */
static const double BUSY = 0.82, IDLE = 0.35; /* useful shares of the time */

static double period_of(const struct parking *parking)
{
    return fmax(fmax(SHORTEST_PERIOD, parking->grain), 2 * parking->switch_seconds);
}

static double cost_of(struct effort effort)
{
    return effort.seconds / fmax(effort.work, 1e-9);
}

/* What the favoured number would have cost during the trial. The model's own cost may have changed
 * meanwhile. One that falls, as while a run warms up, is taken to go on falling, or whatever was
 * tried last would win. And one worker would take less than the useful time of several. */
static double cost_to_beat(const struct parking *parking)
{
    const double usual = cost_of(parking->usual);
    const double fall = fmin(1, cost_of(parking->recent) / usual);
    const struct effort trial = parking->trial;
    const double alone =
        trial.useful_seconds * parking->awake / LEAST_OVERHEAD / fmax(trial.work, 1e-9);
    return fmin(usual * fall * fall * fall, parking->favoured == 1 ? alone : INFINITY);
}

static bool is_busy(struct effort effort)
{
    return effort.useful_seconds > BUSY * effort.seconds;
}

/* One stall of the machine must not start a trial, which it would also decide. */
static bool is_usually_busy(const struct parking *parking)
{
    return is_busy(parking->usual) || is_busy(parking->lasting);
}

static struct effort sum_of(struct effort a, double weight, struct effort b)
{
    return (struct effort){a.seconds * weight + b.seconds, a.work * weight + b.work,
                           a.useful_seconds * weight + b.useful_seconds};
}

void parking_start(struct parking *parking, uint32_t awake, uint32_t most, double switch_seconds)
{
    *parking = (struct parking){.awake = awake,
                                .favoured = awake,
                                .most = most,
                                .switch_seconds = switch_seconds,
                                .share = MOST_SHARE};
    parking->price = 2 * switch_seconds + period_of(parking);
}

/* Workers that are awake need a while to warm their caches and to be balanced. */
static double before_first_trial(const struct parking *parking)
{
    const bool is_idle = parking->usual.useful_seconds < IDLE * parking->usual.seconds;
    const double periods = parking->favoured == 1 ? 1.5 : is_idle ? 6 : 24;
    return periods * period_of(parking);
}

/* The first trial is paid for by the run that is to come, and later ones by the time since the one
 * before. None begins that the rest of the run could not repay. */
static double until_trial(const struct parking *parking, double seconds_left)
{
    const double price = fmax(parking->price, parking->grain);
    if (parking->most == 1 || seconds_left < price / MOST_SHARE)
        return INFINITY;
    if (parking->favoured == parking->most && is_usually_busy(parking))
        return price / LEAST_SHARE - parking->since_trial;
    const double gap = price / parking->share;
    if (parking->trials == 0 && seconds_left > gap)
        return before_first_trial(parking) - parking->since_trial;
    return fmax(MOST_PERIODS / 2.0 * period_of(parking), gap) - parking->since_trial;
}

double parking_patience(const struct parking *parking, double seconds_left)
{
    const double period = period_of(parking);
    if (parking->awake != parking->favoured)
        return period;
    /* It looks twice as late each time, since the guess at the rest may be wrong. */
    const double look = parking->most == 1 ? INFINITY : fmax(3 * period, parking->elapsed);
    return fmax(period / 2, fmin(until_trial(parking, seconds_left), look));
}

/* Speed need not rise or fall steadily with the number, so the two ends are tried too. */
static uint32_t choose_rival(struct parking *parking)
{
    const uint32_t now = parking->favoured, most = parking->most;
    const uint32_t rivals[CHOICES] = {2 * now < most ? 2 * now : most, (now + 1) / 2, most, 1};
    while (rivals[parking->choice % CHOICES] == now)
        parking->choice++;
    return rivals[parking->choice % CHOICES];
}

/* A close result may be noise, or a change in the model between the two measurements. So it is
 * soon put to the test again. */
static void end_trial(struct parking *parking, double ratio, bool has_won)
{
    const struct effort all = sum_of(parking->warming, 1, parking->trial);
    const double lost = fabs(all.seconds - all.work * cost_to_beat(parking));
    parking->price = 2 * parking->switch_seconds + fmax(has_won ? 0 : lost, period_of(parking) / 4);
    if (has_won) {
        parking->favoured = parking->awake;
        parking->lasting = parking->usual = parking->recent = parking->trial;
        parking->share = MOST_SHARE;
    } else {
        parking->awake = parking->favoured;
        parking->share = fmax(LEAST_SHARE, parking->share / (ratio > CLOSE ? 2 : CLOSE));
        parking->choice++;
    }
    parking->settled_cost = cost_of(parking->usual);
    parking->since_trial = 0;
    parking->trials++;
}

static double ratio_to_win(const struct parking *parking)
{
    if (parking->awake < parking->favoured)
        return 1 / (is_usually_busy(parking) ? BUSY_DOUBT : DOUBT);
    return is_busy(parking->trial) ? BUSY_DOUBT : 1 / DOUBT;
}

static void account_trial(struct parking *parking, struct effort effort, double elapsed)
{
    const double period = period_of(parking);
    const bool is_warming = parking->warming.work == 0 || parking->trial_elapsed < 0;
    struct effort *sum = is_warming ? &parking->warming : &parking->trial;
    *sum = sum_of(*sum, 1, effort);
    parking->trial_elapsed += elapsed;
    if (is_warming) {
        parking->trial_elapsed = fmin(parking->trial_elapsed, 0);
        return;
    }
    const double ratio = (cost_of(parking->trial) + parking->shared_cost / parking->awake) /
                         (cost_to_beat(parking) + parking->shared_cost / parking->favoured);
    const double periods = parking->trial_elapsed / period;
    const double lost = parking->trial.seconds * (1 - 1 / ratio);
    const double to_win = ratio_to_win(parking);
    if (periods >= MOST_PERIODS ||
        (periods >= FEWEST_PERIODS - 0.5 && ratio > to_win && lost > period / 2) ||
        (periods >= 2 * FEWEST_PERIODS && ratio < 1 / CLEAR))
        end_trial(parking, ratio, ratio < to_win);
}

void parking_account(struct parking *parking, struct effort effort, double elapsed,
                     double seconds_left)
{
    parking->elapsed += elapsed;
    if (parking->awake != parking->favoured) {
        account_trial(parking, effort, elapsed);
        return;
    }
    const double period = period_of(parking);
    const double memory = fmin(MOST_PERIODS * period, parking->elapsed / 3);
    parking->lasting = sum_of(parking->lasting, exp(-elapsed / (8 * memory)), effort);
    parking->usual = sum_of(parking->usual, exp(-elapsed / memory), effort);
    parking->recent = sum_of(parking->recent, exp(-3 * elapsed / memory), effort);
    parking->since_trial += elapsed;
    const double change = cost_of(parking->usual) / parking->settled_cost;
    if (parking->trials && (change > CLEAR * CLEAR || change < 1 / (CLEAR * CLEAR)))
        parking_prompt(parking);
    if (until_trial(parking, seconds_left) > 0)
        return;
    parking->awake = choose_rival(parking);
    parking->trial = parking->warming = (struct effort){0};
    parking->trial_elapsed = (parking->awake > parking->favoured ? -1.5 : -0.5) * period;
}

void parking_note_switch(struct parking *parking, double seconds)
{
    parking->switch_seconds +=
        (fmin(seconds, 4 * parking->switch_seconds) - parking->switch_seconds) / 2;
}

void parking_prompt(struct parking *parking)
{
    parking->share = MOST_SHARE;
}
