/* Customers go from shop to shop, and each shop serves one at a time.
 *
 * A shop is a logical process (LP): it owns some state, and changes it when it handles an event.
 * Weft may run an event early and undo it. So a callback changes only `lp->state` and memory from
 * weft_malloc, draws only from `lp->random`, and writes results only through Weft.
 * `weft verify` checks that. */
#include <weft/weft.h>

struct params {
    uint32_t shops;
    double service;
};

/* Set on the command line, as in shops=500: field, default, lowest, highest, help. */
static const struct weft_param params[] = {
    WEFT_INTEGER(struct params, shops, 100, 1, 1e6, "number of shops"),
    WEFT_REAL(struct params, service, 1, 0.001, 100, "mean time to serve a customer"),
    {0},
};

/* The state of one LP. It starts as zeros. */
struct shop {
    uint32_t queue; /* with the customer who is being served */
    uint64_t served;
};

enum { ARRIVAL, DEPARTURE }; /* types of event */
enum { SHOPS };              /* positions in the list of tables */

/* Once, before the run. */
static void setup(struct weft_setup *setup)
{
    setup->lps = ((const struct params *)setup->params)->shops;
    setup->duration = 100;
}

/* Once for each LP, to send the first events: receiver, delay, type, payload and its size. */
static void init(struct weft_lp *lp)
{
    weft_send(lp, lp->id, 0, ARRIVAL, NULL, 0);
}

static void serve_next(struct weft_lp *lp)
{
    const double mean = ((const struct params *)lp->params)->service;
    weft_send(lp, lp->id, weft_exponential(lp->random, mean), DEPARTURE, NULL, 0);
}

/* For each event, in order of time. */
static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    struct shop *shop = lp->state;
    switch (event->type) {
    case ARRIVAL:
        if (++shop->queue == 1)
            serve_next(lp);
        break;
    case DEPARTURE:
        shop->served++;
        weft_send(lp, weft_index(lp->random, lp->lps), 0.5, ARRIVAL, NULL, 0);
        if (--shop->queue > 0)
            serve_next(lp);
        break;
    }
}

/* Each LP gives its value at every sample, for a column of measures.csv. */
static double queue(struct weft_lp *lp)
{
    return ((const struct shop *)lp->state)->queue;
}

static const struct weft_measure measures[] = {
    {"queue", queue, WEFT_MEAN, "customers in a shop", false},
    {"longest", queue, WEFT_MAXIMUM, "customers in the fullest shop", false},
    {0},
};

static const struct weft_table tables[] = {{"shops", "shop,served", "customers of each shop"}, {0}};

/* Once for each LP, after the run. Any callback may write a row. */
static void finish(struct weft_lp *lp)
{
    WEFT_ROW(lp, SHOPS, lp->id, ((const struct shop *)lp->state)->served);
}

WEFT_MODEL(model) = {
    .name = "NAME",
    .help = "customers who queue in shops",
    .params = params,
    .params_size = sizeof(struct params),
    .tables = tables,
    .measures = measures,
    .state_size = sizeof(struct shop),
    .setup = setup,
    .init = init,
    .handle = handle,
    .finish = finish,
};
