/* PHOLD, the usual benchmark of a parallel kernel: every event sends one more. */
#include <math.h>

#include <weft/weft.h>

#include "checksum.h"

struct params {
    uint32_t lps, population, grain;
    uint64_t state_bytes;
    double remote, lookahead, hub;
    double away; /* the chance of going to the hub or to a random LP */
    bool ties;
};

struct state {
    uint64_t events, checksum;
    uint64_t extra[]; /* state_bytes, in whole words */
};

enum { LPS_TABLE };

static uint32_t extra_words(const struct params *params)
{
    return (uint32_t)((params->state_bytes + 7) / 8);
}

static void send_next(struct weft_lp *lp, uint32_t to)
{
    const struct params *params = lp->params;
    const double delay = params->lookahead + weft_exponential(lp->random, 1);
    weft_send(lp, to, params->ties ? floor(delay) : delay, 0, NULL, 0);
}

static void setup(struct weft_setup *setup)
{
    struct params *params = setup->params;
    params->away = params->hub + (1 - params->hub) * params->remote;
    setup->lps = params->lps;
    setup->state_size = sizeof(struct state) + extra_words(params) * sizeof(uint64_t);
    setup->lookahead = params->ties ? floor(params->lookahead) : params->lookahead;
    setup->duration = ceil(1e7 / params->lps / params->population);
    if (weft_setup_until(setup) > 0)
        setup->every = weft_setup_until(setup) / 10;
}

static void init(struct weft_lp *lp)
{
    const struct params *params = lp->params;
    for (uint32_t i = 0; i < params->population; i++)
        send_next(lp, lp->id);
}

static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    const struct params *params = lp->params;
    struct state *state = lp->state;
    const union {
        double time;
        uint64_t bits;
    } now = {lp->now};

    state->events++;
    state->checksum = fold(state->checksum, now.bits + event->sender);
    for (uint32_t round = 0; round < params->grain; round++)
        state->checksum = fold(state->checksum, round);
    if (params->state_bytes) {
        uint64_t *word = &state->extra[weft_index(lp->random, extra_words(params))];
        state->checksum = fold(state->checksum, *word);
        *word = weft_random_bits(lp->random);
    }
    const double lot = weft_uniform(lp->random);
    uint32_t to = lp->id;
    if (lot < params->away)
        to = lot < params->hub ? 0 : weft_index(lp->random, lp->lps);
    send_next(lp, to);
}

static void finish(struct weft_lp *lp)
{
    const struct state *state = lp->state;
    const uint32_t words = extra_words(lp->params);
    uint64_t checksum = state->checksum;
    for (uint32_t i = 0; i < words; i++)
        checksum = fold(checksum, state->extra[i]);
    WEFT_ROW(lp, LPS_TABLE, lp->id, state->events, checksum >> 11);
}

static double count_events(struct weft_lp *lp)
{
    return (double)((const struct state *)lp->state)->events;
}

WEFT_MODEL(phold_model) = {
    .name = "phold",
    .help = "a benchmark in which every event sends one more\n"
            "The delay is lookahead plus an exponential of mean 1. Without --until, a run has "
            "about ten million events.",
    .params =
        (const struct weft_param[]){
            WEFT_INTEGER(struct params, lps, 1024, 1, WEFT_MAX_LPS, "number of LPs"),
            WEFT_INTEGER(struct params, population, 1, 1, 1e8, "events that each LP starts with"),
            WEFT_REAL(struct params, remote, 0.25, 0, 1,
                      "probability that an event goes to a random LP, not to its own"),
            WEFT_REAL(struct params, hub, 0, 0, 1, "share of the events that go to LP 0"),
            WEFT_REAL(struct params, lookahead, 0.1, 0, 1e9, "least delay of an event"),
            WEFT_INTEGER(struct params, grain, 0, 0, 1e9, "rounds of arithmetic for each event"),
            WEFT_INTEGER(struct params, state_bytes, 0, 0, 1 << 30,
                         "extra state of each LP, of which an event writes 8 bytes"),
            WEFT_FLAG(struct params, ties, false, "round delays down to whole numbers"),
            {0},
        },
    .params_size = sizeof(struct params),
    .tables =
        (const struct weft_table[]){
            {"lps", "lp,events,checksum", "each LP's events, and a checksum of their order"},
            {0},
        },
    .measures =
        (const struct weft_measure[]){
            {"events", count_events, WEFT_SUM, "events handled so far", false},
            {0},
        },
    .setup = setup,
    .init = init,
    .handle = handle,
    .finish = finish,
};
