#include "scheduler/balancer.h"

#include <stdlib.h>

#include "scheduler/balance/counters.h"
#include "scheduler/balance/judge.h"
#include "scheduler/balance/numbers.h"
#include "scheduler/balance/policies.h"
#include "scheduler/balance/shed.h"

/* With more than MANY_PAIRS in the counters, even the forced modes are sparing with clustering. */
enum { LONGEST_REST = 7, LONGEST_FORCED_REST = 3, MANY_PAIRS = 1 << 16, FEWEST_TO_COMPARE = 200 };

/* Multiples of a fair share; see `struct problem`. */
static const double GOAL = 1.01, EVEN = 1.03, LOOSE = 1.3, MOST_SLACK = 0.25;
/* With fewer contacts for each LP, traffic falls apart into fragments that predict nothing. */
static const double LEAST_DEPTH = 2;
/* Contacts gathered further back than this depth would have faded by the next clustering. */
static const double ENOUGH_DEPTH = 6;
/* A rise of this much in the remote share of traffic, or in the peak, means that the model has
 * changed its ways. */
static const double UPHEAVAL = 0.15;
/* `auto` wants this share of the time saved, and the cost of moving repaid so many times. */
static const double LEAST_GAIN = 0.03, REPAYMENTS = 2;

typedef void policy(const struct problem *problem, uint32_t *labels, struct scratch scratch);

struct balancer {
    enum balance_mode mode;
    uint32_t lps, workers;
    struct counters counters;
    uint16_t *advice;
    char *block; /* the scratch, for reviews of up to `room` observations */
    size_t room;
    uint64_t chance;
    double remote_share;    /* expected of the binding in force */
    double peak;            /* likewise, the busiest load over the mean */
    uint32_t rest, resting; /* reviews to sit out after clustering in vain, and those left */
    bool listening;         /* this review's contacts go into the counters */
};

/* One review's search for the best binding. */
struct contest {
    const struct balancer *balancer;
    const struct review *review;
    struct problem problem;
    struct judge judge;
    struct forecast now, best;
    uint32_t *entries[2]; /* the best is in one, and the next goes in the other */
};

struct balancer *balancer_new(enum balance_mode mode, uint32_t lps, uint32_t workers)
{
    struct balancer *balancer = malloc(sizeof *balancer);
    if (!balancer)
        return NULL;
    *balancer = (struct balancer){.mode = workers < 2 || lps < 2 ? BALANCE_NONE : mode,
                                  .lps = lps,
                                  .workers = workers,
                                  .remote_share = 1,
                                  .peak = workers};
    if (balancer->mode == BALANCE_NONE)
        return balancer;
    balancer->advice = malloc(lps * sizeof *balancer->advice);
    if (!balancer->advice || !counters_open(&balancer->counters, lps)) {
        balancer_free(balancer);
        return NULL;
    }
    return balancer;
}

void balancer_free(struct balancer *balancer)
{
    if (!balancer)
        return;
    counters_close(&balancer->counters);
    free(balancer->advice);
    free(balancer->block);
    free(balancer);
}

/* Rounded up, so that the scratch is seldom replaced, and never less than it has been. */
static size_t room_for(const struct balancer *balancer, size_t observations)
{
    const size_t needed = evidence_room(balancer->lps, balancer->workers, observations);
    size_t room = balancer->room ? balancer->room : 1024;
    while (room < needed)
        room *= 2;
    return evidence_room(balancer->lps, balancer->workers, room);
}

static size_t scratch_size(const struct balancer *balancer, size_t room)
{
    const uint32_t lps = balancer->lps, workers = balancer->workers;
    const size_t links = 2 * counters_most(lps, 0);
    const size_t search = traffic_memory(lps, links) + policies_memory(lps, workers, links);
    const size_t tidying = counters_scratch(lps, workers, room);
    return SCRATCH_PADDING + evidence_memory(lps, workers, room) + judge_memory(workers) +
           lps * (3 * sizeof(uint32_t) + sizeof(float)) + (search > tidying ? search : tidying);
}

size_t balancer_memory(const struct balancer *balancer, size_t observations)
{
    if (balancer->mode == BALANCE_NONE)
        return sizeof *balancer;
    const size_t room = room_for(balancer, observations);
    return sizeof *balancer + balancer->lps * sizeof *balancer->advice +
           counters_memory(balancer->lps, room) + scratch_size(balancer, room);
}

static bool open_scratch(struct balancer *balancer, size_t observations, struct scratch *scratch)
{
    const size_t room = room_for(balancer, observations), size = scratch_size(balancer, room);
    if (!balancer->block || room > balancer->room) {
        free(balancer->block);
        balancer->block = malloc(size);
        if (!balancer->block)
            return false;
        balancer->room = room;
    }
    *scratch = (struct scratch){balancer->block, size};
    return true;
}

static float message_cost(const struct balancer *balancer)
{
    return balancer->mode == BALANCE_GRANULATE ? 0 : REMOTE_MESSAGE;
}

/* Returns the cost of all the held-out traffic, and the share of it that is remote. */
static double weigh_traffic(const struct balancer *balancer, const struct evidence *evidence,
                            const uint16_t *owners, double *remote_share)
{
    const struct findings *part = &evidence->parts[HELD_OUT];
    double all = 0, remote = 0;
    for (size_t i = 0; i < part->contact_count; i++) {
        const struct contact *contact = &part->contacts[i];
        const float cost = contact_cost(contact, message_cost(balancer));
        all += cost;
        remote += cost * (float)(owners[contact->low] != owners[contact->high]);
    }
    *remote_share =
        all > 0 && part->contact_count >= FEWEST_TO_COMPARE ? remote / all : balancer->remote_share;
    return all;
}

static double load_noise(const struct evidence *evidence, uint32_t workers)
{
    return judge_deviations(workers) * evidence->load_error;
}

/* Compares the evidence with what was expected, which it then replaces. */
static struct outdated take_stock(struct balancer *balancer, const struct evidence *evidence,
                                  double remote_share)
{
    const double mean = evidence->load / balancer->workers;
    const double peak =
        mean > 0 ? (evidence->busiest - load_noise(evidence, balancer->workers)) / mean : 1;
    const struct outdated outdated = {.loads = peak > larger(1, balancer->peak) * (1 + UPHEAVAL),
                                      .traffic = remote_share > balancer->remote_share + UPHEAVAL};
    balancer->peak = peak;
    balancer->remote_share = remote_share;
    if (outdated.traffic)
        balancer->rest = balancer->resting = 0;
    return outdated;
}

/* All but the links, which most reviews of `auto` do without. */
static struct problem pose(const struct balancer *balancer, const struct review *review,
                           const struct evidence *evidence, struct scratch *scratch)
{
    const uint32_t lps = balancer->lps, workers = balancer->workers;
    uint32_t *owners = scratch_take(scratch, lps, sizeof *owners);
    float *loads = scratch_take(scratch, lps, sizeof *loads);
    for (uint32_t lp = 0; lp < lps; lp++)
        owners[lp] = review->owners[lp];
    counters_estimate(&balancer->counters, evidence, review->owners, workers, loads, *scratch);
    const double fair = shed_fair_share(loads, lps, workers);
    return (struct problem){
        .traffic = {.nodes = lps, .loads = loads, .movable = balancer->counters.observed},
        .workers = workers,
        .owners = owners,
        .distances = balancer->mode == BALANCE_GRANULATE ? NULL : review->distances,
        .goal = GOAL * fair,
        .even = EVEN * fair,
        .ample = EVEN * fair + smaller(load_noise(evidence, workers), MOST_SLACK * fair),
        .loose = LOOSE * fair,
        .noise = load_noise(evidence, workers)};
}

static bool pays(const struct contest *contest, double gain)
{
    if (contest->balancer->mode != BALANCE_AUTO)
        return true;
    const struct review *review = contest->review;
    const double time = contest->now.busiest + contest->now.remote;
    return gain > LEAST_GAIN * time && gain * review->horizon > REPAYMENTS * review->move_seconds *
                                                                    larger(time, review->seconds);
}

/* Entries come in the order of how much they move, and each has to beat the best so far. */
static bool enter(struct contest *contest, policy *propose, struct scratch scratch)
{
    uint32_t *labels = contest->entries[contest->best.labels == contest->entries[0]];
    propose(&contest->problem, labels, scratch);
    const struct forecast entry = judge_forecast(&contest->judge, labels, scratch);
    double gain;
    if (!judge_prefers(&contest->judge, &contest->now, &entry, &gain) || !pays(contest, gain))
        return false;
    if (contest->best.labels != contest->now.labels &&
        !judge_prefers(&contest->judge, &contest->best, &entry, &gain))
        return false;
    contest->best = entry;
    return true;
}

static bool ready_to_cluster(const struct balancer *balancer)
{
    return balancer->resting == 0 && balancer->listening && balancer->counters.depth >= LEAST_DEPTH;
}

static bool worth_clustering(const struct balancer *balancer, const struct contest *contest)
{
    const struct forecast *now = &contest->now;
    return ready_to_cluster(balancer) && now->remote > 0 &&
           pays(contest, now->busiest - contest->judge.floor + now->remote);
}

static void link_up(struct balancer *balancer, const struct evidence *evidence,
                    struct traffic *traffic, struct scratch *scratch)
{
    struct counters *counters = &balancer->counters;
    if (!balancer->listening)
        counters_add_contacts(counters, &evidence->parts[FITTED]);
    counters_tidy(counters, evidence, *scratch);
    const struct traffic linked = traffic_build(balancer->lps, counters->contacts, counters->count,
                                                message_cost(balancer), scratch);
    traffic->starts = linked.starts;
    traffic->links = linked.links;
}

/* Returns whether it found a better binding. */
static bool regroup(const struct balancer *balancer, struct contest *contest,
                    struct scratch scratch)
{
    if (balancer->mode == BALANCE_GRANULATE)
        return enter(contest, policy_granulate, scratch);
    /* Polishing is for a binding that already keeps traffic at home better than chance. */
    const bool polished = balancer->remote_share < 0.8 * (1 - 1.0 / balancer->workers) &&
                          enter(contest, policy_polish, scratch);
    if (polished && balancer->counters.count > MANY_PAIRS)
        return true;
    return enter(contest, policy_kmedoids, scratch) || polished;
}

static void plan_rest(struct balancer *balancer, bool found)
{
    const bool forced = balancer->mode != BALANCE_AUTO;
    const size_t longest = forced ? LONGEST_FORCED_REST : LONGEST_REST;
    if (found || (forced && balancer->counters.count <= MANY_PAIRS))
        balancer->rest = 0;
    else
        balancer->rest = (uint32_t)fewer(longest, 2 * balancer->rest + 1);
    balancer->resting = balancer->rest + 1; /* this review counts too */
}

static void search(struct balancer *balancer, struct contest *contest,
                   const struct evidence *evidence, struct scratch scratch)
{
    const bool cluster = worth_clustering(balancer, contest);
    const bool level = judge_uneven(&contest->judge, &contest->now) &&
                       pays(contest, contest->now.busiest - contest->judge.floor);
    if (!cluster && !level)
        return;
    link_up(balancer, evidence, &contest->problem.traffic, &scratch);
    if (level)
        enter(contest, policy_level, scratch);
    if (cluster)
        plan_rest(balancer, regroup(balancer, contest, scratch));
}

/* Fills in the advice, if there is any. */
static bool advise(struct balancer *balancer, const struct review *review,
                   const struct evidence *evidence, double traffic_cost, struct scratch scratch)
{
    if (evidence->load <= 0 || (balancer->peak <= EVEN && !ready_to_cluster(balancer)))
        return false;
    struct contest contest = {.balancer = balancer, .review = review};
    contest.problem = pose(balancer, review, evidence, &scratch);
    contest.problem.traffic_seconds = traffic_cost * HELD_OUT_ONE_IN / balancer->workers;
    contest.judge = judge_open(&contest.problem, evidence, message_cost(balancer));
    contest.best = contest.now = judge_forecast(&contest.judge, contest.problem.owners, scratch);
    for (int i = 0; i < 2; i++)
        contest.entries[i] = scratch_take(&scratch, balancer->lps, sizeof(uint32_t));
    search(balancer, &contest, evidence, scratch);
    if (contest.best.labels == contest.now.labels)
        return false;
    for (uint32_t lp = 0; lp < balancer->lps; lp++)
        balancer->advice[lp] = (uint16_t)contest.best.labels[lp];
    weigh_traffic(balancer, evidence, balancer->advice, &balancer->remote_share);
    balancer->peak = contest.best.busiest * balancer->workers / evidence->load;
    return true;
}

static void count(struct balancer *balancer, const struct findings *findings)
{
    counters_add_efforts(&balancer->counters, findings);
    if (balancer->listening)
        counters_add_contacts(&balancer->counters, findings);
}

const uint16_t *balancer_review(struct balancer *balancer, const struct review *review)
{
    if (balancer->mode == BALANCE_NONE)
        return NULL;
    const size_t offered = evidence_offered(review, balancer->workers);
    struct scratch scratch;
    if (offered == 0 || !open_scratch(balancer, offered, &scratch))
        return NULL;
    const struct evidence evidence =
        evidence_read(review, balancer->lps, balancer->workers, &balancer->chance, &scratch);
    double remote_share;
    const double traffic_cost = weigh_traffic(balancer, &evidence, review->owners, &remote_share);
    const struct outdated outdated = take_stock(balancer, &evidence, remote_share);
    if (!counters_advance(&balancer->counters, &evidence, outdated))
        return NULL;

    const struct findings *fitted = &evidence.parts[FITTED];
    balancer->listening = balancer->resting * fitted->depth <= ENOUGH_DEPTH &&
                          counters_can_reach(&balancer->counters, fitted, LEAST_DEPTH);
    count(balancer, fitted);
    const bool rebind = advise(balancer, review, &evidence, traffic_cost, scratch);
    if (counters_full(&balancer->counters))
        counters_tidy(&balancer->counters, &evidence, scratch);
    count(balancer, &evidence.parts[HELD_OUT]);
    balancer->resting -= balancer->resting > 0;
    return rebind ? balancer->advice : NULL;
}
