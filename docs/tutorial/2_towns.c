/* An outbreak in towns that count their susceptible and ill residents. */
#include <weft/weft.h>

struct params {
    uint32_t towns, residents;
    double r0, days, travel;
};

static const struct weft_param params[] = {
    WEFT_INTEGER(struct params, towns, 25, 1, 1e6, "number of towns"),
    WEFT_INTEGER(struct params, residents, 400, 1, 1e6, "people in a town"),
    WEFT_REAL(struct params, r0, 2, 0, 20, "contacts during an illness"),
    WEFT_REAL(struct params, days, 5, 0.1, 100, "mean length of an illness"),
    WEFT_REAL(struct params, travel, 0.05, 0, 1, "share of contacts that are in any town"),
    {0},
};

struct town {
    uint32_t cases, ill;
};

enum { CONTACT, RECOVERY };

static void infect(struct weft_lp *here)
{
    const struct params *given = here->params;
    struct town *town = here->state;
    town->cases++;
    town->ill++;

    const double illness = weft_exponential(here->random, given->days);
    weft_send(here, here->id, illness, RECOVERY, NULL, 0);
    for (int64_t n = weft_poisson(here->random, given->r0 * illness / given->days); n > 0; n--) {
        const bool is_away = weft_uniform(here->random) < given->travel;
        const uint32_t where = is_away ? weft_index(here->random, here->lps) : here->id;
        weft_send(here, where, illness * weft_uniform(here->random), CONTACT, NULL, 0);
    }
}

static void handle(struct weft_lp *here, const struct weft_event *event)
{
    const struct params *given = here->params;
    struct town *town = here->state;
    if (event->type == RECOVERY)
        town->ill--;
    else if (weft_index(here->random, given->residents) >= town->cases)
        infect(here);
}

static void init(struct weft_lp *here)
{
    for (int i = 0; here->id == 0 && i < 10; i++)
        weft_send(here, here->id, 0, CONTACT, NULL, 0);
}

static void setup(struct weft_setup *setup)
{
    setup->lps = ((const struct params *)setup->params)->towns;
    setup->duration = 200;
    setup->every = 1;
}

static double ill(struct weft_lp *here)
{
    return ((const struct town *)here->state)->ill;
}

static double cases(struct weft_lp *here)
{
    return ((const struct town *)here->state)->cases;
}

static const struct weft_measure measures[] = {
    {"ill", ill, WEFT_SUM, "people who are ill", false},
    {"cases", cases, WEFT_SUM, "people who were ever ill", false},
    {0},
};

WEFT_MODEL(outbreak) = {
    .name = "outbreak",
    .params = params,
    .params_size = sizeof(struct params),
    .measures = measures,
    .state_size = sizeof(struct town),
    .setup = setup,
    .init = init,
    .handle = handle,
};
