/* Trade. A citizen makes and burns a second good, spice, and dies without it. Neighbours swap sugar
 * for spice for as long as both gain. */
#include <math.h>

#include "society.h"

void trade_endow(struct weft_random *random, struct citizen *me)
{
    me->traits.spice = (double)weft_integer(random, 5, 25);
    me->traits.spice_made = (double)weft_integer(random, 1, 4);
    me->traits.spice_burnt = (double)weft_integer(random, 1, 4);
}

bool trade_live(struct citizen *me)
{
    me->traits.spice += me->traits.spice_made - me->traits.spice_burnt;
    return me->traits.spice > 0;
}

/* The spice that it would give for a unit of sugar. */
static double valuation(const struct citizen *me)
{
    return (me->traits.spice / me->traits.spice_burnt) / (me->sugar / me->metabolism);
}

/* Whether the change raises its Cobb-Douglas welfare, where each good weighs as it is needed. */
static bool gains(const struct citizen *me, double sugar, double spice)
{
    if (me->sugar + sugar <= 0 || me->traits.spice + spice <= 0)
        return false;
    const double by_sugar = me->metabolism * log1p(sugar / me->sugar);
    return by_sugar + me->traits.spice_burnt * log1p(spice / me->traits.spice) > 0;
}

void trade_meet(struct weft_lp *here, struct citizen *host, struct citizen *guest)
{
    struct citizen *buyer = valuation(host) > valuation(guest) ? host : guest;
    struct citizen *seller = buyer == host ? guest : host;
    while (valuation(buyer) > valuation(seller)) {
        const double price = sqrt(valuation(buyer) * valuation(seller));
        const double sugar = fmax(1, 1 / price), spice = sugar * price;
        if (!gains(buyer, sugar, -spice) || !gains(seller, -sugar, spice))
            return;
        buyer->sugar += sugar;
        seller->sugar -= sugar;
        buyer->traits.spice -= spice;
        seller->traits.spice += spice;
        WEFT_OBSERVE(here, PRICE, price);
    }
}
