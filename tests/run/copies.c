/* Which copy of a model `--state auto` runs. The two here differ, so that the result tells. */
#include <criterion/criterion.h>

#include "engine/run/run.h"
#include "tests/support/simulation.h"

TestSuite(copies, .init = enter_scratch);

struct params {
    uint32_t bytes, events;
};

static void init(struct weft_lp *lp)
{
    const struct params *params = lp->params;
    *(void **)lp->state = weft_malloc(lp, params->bytes);
    for (uint32_t i = 0; i < params->events; i++)
        weft_send(lp, lp->id, 1, 0, NULL, 0);
}

static void setup(struct weft_setup *setup)
{
    setup->lps = 4;
}

static void carry_on(struct weft_lp *lp, const struct weft_event *event)
{
    (void)lp, (void)event;
}

static void stop(struct weft_lp *lp, const struct weft_event *event)
{
    (void)event;
    weft_stop(lp);
}

static bool takes_twin(const char *settings)
{
    const struct weft_model model = {
        .name = "sizes",
        .params =
            (const struct weft_param[]){WEFT_INTEGER(struct params, bytes, 8, 1, 1e9, "heap"),
                                        WEFT_INTEGER(struct params, events, 1, 1, 1e9, "sent"),
                                        {0}},
        .params_size = sizeof(struct params),
        .state_size = sizeof(void *),
        .setup = setup,
        .init = init,
        .handle = carry_on,
    };
    struct weft_model twin = model;
    twin.handle = stop;
    struct weft_run *run = prepare_run(&model, text_of("%s --threads=2", settings));
    run->twin = &twin;
    const struct result result = complete_run(run);
    cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
    return strcmp(result.summary.stop_reason, "stopped") == 0;
}

Test(copies, only_large_lps_with_few_events_get_the_twin)
{
    cr_expect(!takes_twin("bytes=100"));
    cr_expect(takes_twin("bytes=6000"));
    cr_expect(!takes_twin("bytes=6000 events=200"));
    cr_expect(takes_twin("bytes=600000 events=200"));
    cr_expect(!takes_twin("bytes=6000 --state=copy"));
}
