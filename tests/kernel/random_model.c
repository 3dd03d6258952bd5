#include "tests/kernel/random_model.h"

#include <math.h>
#include <string.h>

#include <weft/weft.h>

#include "tests/support/files.h"

enum { SLOTS = 6, TOKENS = 3, LARGEST_PAYLOAD = 3000 };
enum { TOKEN, LETTER, REMINDER };

struct params {
    uint32_t lps, block, payload, padding;
    double instant, grid, remote, stop, fail, lookahead;
};

struct state {
    uint64_t hash, events;
    struct weft_random own;
    struct {
        unsigned char *bytes;
        size_t size;
    } slots[SLOTS];
};

static void fold(struct state *state, uint64_t value)
{
    state->hash = ((state->hash << 17 | state->hash >> 47) ^ value) * 0x9e3779b97f4a7c15 + 1;
}

static void fold_bytes(struct state *state, const unsigned char *bytes, size_t size)
{
    for (size_t i = 0; i < size; i += 1 + size / 32)
        fold(state, bytes[i]);
    fold(state, size ? bytes[size - 1] : 0);
}

static size_t draw_size(struct weft_lp *lp, uint32_t largest)
{
    return (size_t)(pow(weft_uniform(lp->random), 3) * (largest + 1));
}

static void post(struct weft_lp *lp, uint32_t type)
{
    const struct params *params = lp->params;
    const struct state *state = lp->state;
    double time = lp->now;
    if (weft_uniform(lp->random) >= params->instant) {
        time += weft_exponential(lp->random, 1);
        if (params->grid > 0)
            time = ceil(time / params->grid) * params->grid;
    }
    unsigned char payload[LARGEST_PAYLOAD];
    const size_t size = draw_size(lp, params->payload);
    memset(payload, (int)(state->hash & 0xff), size);
    const bool remote = weft_uniform(lp->random) < params->remote;
    const uint32_t to = remote ? (uint32_t)(state->hash % lp->lps) : lp->id;
    if (to != lp->id)
        time = fmax(time, lp->now + params->lookahead);
    weft_send_at(lp, to, time, (int32_t)weft_integer(lp->random, -1, 1), type, payload, size);
}

static void use_heap(struct weft_lp *lp)
{
    const struct params *params = lp->params;
    struct state *state = lp->state;
    const uint32_t at = weft_index(lp->random, SLOTS);
    const size_t size = draw_size(lp, params->block);
    fold_bytes(state, state->slots[at].bytes, state->slots[at].size);
    if (state->hash % 3 == 0) {
        weft_free(lp, state->slots[at].bytes);
        state->slots[at].bytes = NULL;
        state->slots[at].size = 0;
        return;
    }
    unsigned char *bytes = weft_realloc(lp, state->slots[at].bytes, size);
    fold_bytes(state, bytes, size);
    memset(bytes + size / 2, (int)(state->hash & 0xff), size - size / 2);
    state->slots[at].bytes = bytes;
    state->slots[at].size = size;
}

/* Only the pending event knows the address, so replay must put the block in the same place. */
static void set_reminder(struct weft_lp *lp)
{
    uint64_t *block = weft_malloc(lp, 2 * sizeof *block);
    block[0] = ((struct state *)lp->state)->hash;
    block[1] = ~block[0];
    weft_send(lp, lp->id, weft_exponential(lp->random, 2), REMINDER, &block, sizeof block);
}

static void draw_variates(struct weft_lp *lp, struct state *state)
{
    for (uint64_t i = state->hash % 4; i > 0; i--)
        fold(state, (uint64_t)weft_poisson(lp->random, 1 + weft_gamma(&state->own, 2, 9)));
}

static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    const struct params *params = lp->params;
    struct state *state = lp->state;
    state->events++;
    fold(state, event->sender * 4 + event->type);
    if (event->type == REMINDER) {
        uint64_t *block = *(uint64_t *const *)event->data;
        WEFT_CHECK(lp, block[0] == ~block[1], "a reminder's block has changed");
        fold(state, block[0]);
        weft_free(lp, block);
        return;
    }
    fold_bytes(state, event->data, event->size);
    draw_variates(lp, state);
    if (params->block)
        use_heap(lp);
    if (params->block && state->hash % 7 == 0)
        set_reminder(lp);
    if (state->hash % 5 == 0)
        WEFT_ROW(lp, 0, lp->now, lp->id, state->hash);
    const double fate = weft_uniform(lp->random);
    WEFT_CHECK(lp, 1 - fate >= params->fail, "its luck ran out");
    if (fate < params->stop)
        weft_stop(lp);
    if (event->type == TOKEN) {
        post(lp, TOKEN);
        for (uint64_t letters = state->hash % 499 == 0 ? 600 : state->hash % 2; letters; letters--)
            post(lp, LETTER);
    }
}

static void init(struct weft_lp *lp)
{
    struct state *state = lp->state;
    state->own = weft_random_stream(weft_random_bits(lp->random), 0);
    fold(state, weft_random_bits(lp->random));
    WEFT_ROW(lp, 0, lp->now, lp->id, state->hash);
    for (int i = 0; i < TOKENS; i++)
        post(lp, TOKEN);
}

static void finish(struct weft_lp *lp)
{
    struct state state = *(struct state *)lp->state;
    for (int i = 0; i < SLOTS; i++)
        fold_bytes(&state, state.slots[i].bytes, state.slots[i].size);
    WEFT_ROW(lp, 0, lp->now, lp->id, state.hash);
}

static double scattered(struct weft_lp *lp)
{
    const struct state *state = lp->state;
    return ldexp(weft_normal(lp->random, 0, 1), (int)(state->hash % 100));
}

static void setup(struct weft_setup *setup)
{
    const struct params *params = setup->params;
    setup->lps = params->lps;
    setup->lookahead = params->lookahead;
    setup->state_size = sizeof(struct state) + params->padding;
}

WEFT_MODEL(random_model) = {
    .name = "random",
    .params =
        (const struct weft_param[]){
            WEFT_INTEGER(struct params, lps, 16, 1, 1e6, "LPs"),
            WEFT_INTEGER(struct params, block, 100, 0, 1e7, "largest block"),
            WEFT_INTEGER(struct params, payload, 16, 0, LARGEST_PAYLOAD, "largest payload"),
            WEFT_INTEGER(struct params, padding, 0, 0, 1e7, "idle state"),
            WEFT_REAL(struct params, instant, 0, 0, 1, "share of zero delays"),
            WEFT_REAL(struct params, grid, 0, 0, 10, "times are multiples of it"),
            WEFT_REAL(struct params, remote, 0.5, 0, 1, "share of sends to others"),
            WEFT_REAL(struct params, stop, 0, 0, 1, "chance that an event stops the run"),
            WEFT_REAL(struct params, fail, 0, 0, 1, "chance that an event fails"),
            WEFT_REAL(struct params, lookahead, 0, 0, 1e9, "least delay for another LP"),
            {0},
        },
    .params_size = sizeof(struct params),
    .tables = (const struct weft_table[]){{"trace", "time,lp,hash", "some events"}, {0}},
    .measures =
        (const struct weft_measure[]){
            {"sum", scattered, WEFT_SUM, "terms of very different sizes", false},
            {"least", scattered, WEFT_MINIMUM, "their least", false},
            {0},
        },
    .setup = setup,
    .init = init,
    .handle = handle,
    .finish = finish,
};

#define PICK(random, ...) \
    ((const double[]){    \
        __VA_ARGS__}[weft_index(random, sizeof((const double[]){__VA_ARGS__}) / sizeof(double))])

const char *random_settings(uint64_t seed, uint32_t events)
{
    struct weft_random random = weft_random_stream(seed, UINT32_MAX);
    const double lps = PICK(&random, 2, 5, 16, 33, 200);
    const double block = PICK(&random, 0, 24, 200, 3000, 40000);
    const double payload = PICK(&random, 0, 12, 100, LARGEST_PAYLOAD);
    const double padding = PICK(&random, 0, 0, 8, 2000);
    const double instant = PICK(&random, 0, 0.1, 0.6);
    const double grid = PICK(&random, 0, 0, 0.25, 1);
    const double remote = PICK(&random, 0.1, 0.5, 1);
    const double stop = PICK(&random, 0, 0, 0, 1.0 / events);
    const double until = 1.5 + events * (1 - instant) / (lps * TOKENS * 2.7);
    const double every = until / PICK(&random, 1, 3, 20);
    return text_of("lps=%g block=%g payload=%g padding=%g instant=%g grid=%g remote=%g stop=%g "
                   "--seed=%lu --until=%g --every=%g",
                   lps, block, payload, padding, instant, grid, remote, stop, seed, until, every);
}
