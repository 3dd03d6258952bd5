#include "scheduler/balance/judge.h"

#include <math.h>

#include "scheduler/balance/numbers.h"

/* Shares of the load, of the remote traffic and of the time by which bindings have to differ. */
static const double NOTICEABLE = 0.05, DECISIVE = 0.03;
static const double SIGNIFICANT = 3.5; /* standard errors */

size_t judge_memory(size_t workers)
{
    return 3 * workers * sizeof(double);
}

/* The largest of n normal draws is seldom much above this. */
double judge_deviations(uint32_t workers)
{
    return sqrt(2 * log(workers)) + 0.5;
}

static double mean_distance(const float *distances, size_t workers)
{
    double sum = 0;
    for (size_t a = 0; distances && a < workers; a++)
        for (size_t b = 0; b < workers; b++)
            sum += a == b ? 0 : distances[a * workers + b];
    return sum / (double)(workers * (workers - 1));
}

struct judge judge_open(const struct problem *problem, const struct evidence *evidence,
                        float message_cost)
{
    struct judge judge = {.problem = problem,
                          .held_out = &evidence->parts[HELD_OUT],
                          .message_cost = message_cost,
                          .mean_load = evidence->load / problem->workers,
                          .mean_distance = mean_distance(problem->distances, problem->workers),
                          .deviations = judge_deviations(problem->workers)};
    judge.floor = judge.mean_load;
    for (uint32_t lp = 0; lp < problem->traffic.nodes; lp++)
        judge.floor = larger(judge.floor, problem->traffic.loads[lp] - problem->noise);
    return judge;
}

static double remote_cost(const struct judge *judge, const struct contact *contact,
                          const uint32_t *labels)
{
    const size_t from = labels[contact->low], to = labels[contact->high];
    const double cost = contact_cost(contact, judge->message_cost) * (float)(from != to);
    if (judge->mean_distance <= 0)
        return cost;
    return cost * judge->problem->distances[from * judge->problem->workers + to] /
           judge->mean_distance;
}

/* The least that the held-out events show the busiest load to be. The estimated loads have more
 * data behind them, but the binding was fitted to those. */
static double proven_load(const struct judge *judge, const uint32_t *labels, struct scratch scratch)
{
    const struct problem *problem = judge->problem;
    double most = judge->floor;
    double *sums = scratch_zeros(&scratch, problem->workers, sizeof *sums);
    double *squares = scratch_zeros(&scratch, problem->workers, sizeof *squares);
    for (size_t i = 0; i < judge->held_out->effort_count; i++) {
        const struct effort effort = judge->held_out->efforts[i];
        sums[labels[effort.lp]] += effort.seconds;
        squares[labels[effort.lp]] += (double)effort.seconds * effort.seconds;
    }
    for (uint32_t worker = 0; worker < problem->workers; worker++) {
        const double doubt = HELD_OUT_ONE_IN * judge->deviations * sqrt(squares[worker]);
        most = larger(most, HELD_OUT_ONE_IN * sums[worker] - larger(doubt, problem->noise));
    }
    return most;
}

struct forecast judge_forecast(const struct judge *judge, const uint32_t *labels,
                               struct scratch scratch)
{
    double remote = 0;
    for (size_t i = 0; i < judge->held_out->contact_count; i++)
        remote += remote_cost(judge, &judge->held_out->contacts[i], labels);
    const struct problem *problem = judge->problem;
    double *loads = scratch_take(&scratch, problem->workers, sizeof *loads);
    const double modelled = traffic_part_loads(&problem->traffic, labels, problem->workers, loads);
    return (struct forecast){
        .labels = labels,
        .busiest = larger(modelled - problem->noise, proven_load(judge, labels, scratch)),
        .modelled = modelled,
        .remote = remote * HELD_OUT_ONE_IN / problem->workers};
}

bool judge_uneven(const struct judge *judge, const struct forecast *forecast)
{
    return forecast->busiest > (1 + NOTICEABLE) * judge->floor;
}

/* The standard error of the difference in remote cost. Contacts in a row between the same two LPs
 * probably come from one event, so they count as one draw. */
static double remote_error(const struct judge *judge, const uint32_t *now, const uint32_t *next)
{
    const struct contact *contacts = judge->held_out->contacts;
    double squares = 0, run = 0;
    for (size_t i = 0; i < judge->held_out->contact_count; i++) {
        if (i == 0 || contacts[i].low != contacts[i - 1].low ||
            contacts[i].high != contacts[i - 1].high) {
            squares += run * run;
            run = 0;
        }
        run += remote_cost(judge, &contacts[i], now) - remote_cost(judge, &contacts[i], next);
    }
    return sqrt(squares + run * run) * HELD_OUT_ONE_IN / judge->problem->workers;
}

bool judge_prefers(const struct judge *judge, const struct forecast *now,
                   const struct forecast *next, double *gain)
{
    const double doubt = SIGNIFICANT * remote_error(judge, now->labels, next->labels);
    const double saved = now->remote - next->remote;
    const double notice = larger(doubt, NOTICEABLE * now->remote);
    const bool less_traffic = saved > notice, more_traffic = -saved > notice;
    /* Fitting finds luck in the estimates, so an easing counts only beyond what chance explains. */
    const double eased = now->busiest - larger(next->busiest, next->modelled);
    const bool less_load = eased > 0 && now->busiest > (1 + NOTICEABLE) * next->busiest;
    const bool more_load = next->busiest > (1 + NOTICEABLE) * now->busiest;
    *gain = larger(eased, smaller(0, now->busiest - next->busiest)) +
            (saved > 0 ? larger(0, saved - doubt) : saved);
    if (!less_traffic && !less_load)
        return false;
    if (!more_traffic && !more_load)
        return true;
    /* No policy goes beyond the loose bound, so leaving such a binding cannot start a cycle. */
    if (less_load && now->busiest > larger(judge->problem->loose, (1 + NOTICEABLE) * judge->floor))
        return true;
    return *gain > DECISIVE * (now->busiest + now->remote);
}
