#include "tests/run/shop.h"

#include <math.h>
#include <string.h>

#include <criterion/criterion.h>

_Thread_local struct shop_params shop_saw;

static const struct weft_param params[] = {
    WEFT_INTEGER(struct shop_params, shops, 3, 1, 100, "number of shops"),
    WEFT_INTEGER(struct shop_params, balance, -5, INT32_MIN, INT32_MAX, NULL),
    WEFT_INTEGER(struct shop_params, debt, 0, (double)INT64_MIN, (double)INT64_MAX, NULL),
    WEFT_INTEGER(struct shop_params, key, 0, 0, (double)UINT64_MAX, NULL),
    WEFT_REAL(struct shop_params, rate, 2.5, 0, 1000, "customers for each unit of time"),
    WEFT_REAL(struct shop_params, patience, INFINITY, -INFINITY, INFINITY, NULL),
    WEFT_FLAG(struct shop_params, open, true, NULL),
    WEFT_CHOICE(struct shop_params, layout, "ring|star|grid", NULL),
    WEFT_TEXT(struct shop_params, label, "corner", NULL),
    WEFT_FILE(struct shop_params, prices, NULL),
    {0},
};

static void setup(struct weft_setup *setup)
{
    shop_saw = *(const struct shop_params *)setup->params;
    if (strcmp(shop_saw.label, "closed") == 0)
        weft_setup_reject(setup, "the shop is %s", shop_saw.label);
    setup->lps = shop_saw.shops;
    setup->start = 10;
    setup->duration = 10;
}

static void await_customer(struct weft_lp *lp)
{
    const struct shop_params *shop = lp->params;
    const double delay = weft_exponential(lp->random, 1 / shop->rate);
    weft_send(lp, weft_index(lp->random, lp->lps), delay, 0, NULL, 0);
}

static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    const struct shop_params *shop = lp->params;
    WEFT_CHECK(lp, shop->open || lp->now < 15, "a customer found the door locked");
    ++*(double *)lp->state;
    WEFT_ROW(lp, 0, lp->now, lp->id, event->sender);
    await_customer(lp);
}

static double customers(struct weft_lp *lp)
{
    return *(const double *)lp->state;
}

static double luck(struct weft_lp *lp)
{
    return weft_uniform(lp->random);
}

const struct weft_model shop_model = {
    .name = "shop",
    .params = params,
    .params_size = sizeof(struct shop_params),
    .tables = (const struct weft_table[]){{"sales", "time,shop,sender", NULL}, {0}},
    .measures = (const struct weft_measure[]){{"customers", customers, WEFT_SUM, NULL, false},
                                              {"luck", luck, WEFT_MEAN, NULL, true},
                                              {0}},
    .state_size = sizeof(double),
    .setup = setup,
    .init = await_customer,
    .handle = handle,
};

struct ending run_with(const struct weft_model *model, const char *const *words)
{
    struct weft_run *run = weft_run_new(model);
    for (; *words; words++) {
        char *value = text_of("%s", *words);
        const char *name = strsep(&value, "=");
        if (*name == '-')
            weft_run_option(run, name + 2, value);
        else
            weft_run_set(run, name, value);
    }
    struct ending ending = {.status = weft_run_execute(run)};
    const struct weft_summary *summary = weft_run_summary(run);
    ending.error = text_of("%s", weft_run_error(run));
    ending.digest = summary ? text_of("%s", summary->digest) : NULL;

    /* The texts that setup saw go with the run. */
    if (summary && model->setup == setup) {
        shop_saw.label = text_of("%s", shop_saw.label);
        shop_saw.prices = shop_saw.prices ? text_of("%s", shop_saw.prices) : NULL;
    }
    weft_run_free(run);
    return ending;
}

void assert_done(struct ending ending)
{
    cr_assert(ending.status == WEFT_OK, "status %d: %s", ending.status, ending.error);
}

void expect_ending(struct ending ending, enum weft_status status, const char *part_of_error)
{
    cr_expect(ending.status == status, "status %d, not %d, for \"%s\"", ending.status, status,
              part_of_error);
    expect_contains(ending.error, part_of_error);
}
