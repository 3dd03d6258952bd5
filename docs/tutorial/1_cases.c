#include <weft/weft.h>

static void init(struct weft_lp *lp)
{
    weft_send(lp, lp->id, 0, 0, NULL, 0); /* the first case */
}

static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    for (int64_t infected = weft_poisson(lp->random, 2); infected > 0; infected--)
        weft_send(lp, lp->id, weft_exponential(lp->random, 5), event->type, NULL, 0);
}

WEFT_MODEL(outbreak) = {.name = "outbreak", .init = init, .handle = handle};
