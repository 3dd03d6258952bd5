/* Reproduction. Two fertile neighbours of different sex have a child in a free cell beside the
 * host. Each gives it half as much sugar as it began with itself. */
#include "society.h"

enum { FERTILE_FROM = 12, FERTILE_UNTIL = 50 };

struct heritage {
    double sugar, metabolism;
};

void reproduction_endow(struct weft_random *random, struct citizen *me)
{
    me->traits.endowment = me->sugar;
    me->traits.sex = weft_index(random, 2);
}

static bool is_fertile(const struct citizen *me)
{
    return me->age >= FERTILE_FROM && me->age < FERTILE_UNTIL && me->sugar >= me->traits.endowment;
}

static void be_born(struct weft_lp *here, const void *args)
{
    const struct heritage *heritage = args;
    struct weft_agent *agent = weft_agent_add(here, sizeof(struct citizen));
    struct citizen *child = weft_agent_data(agent);
    sugarscape_start(here, agent, 0);
    child->sugar = child->traits.endowment = heritage->sugar;
    child->metabolism = heritage->metabolism;
    WEFT_OBSERVE(here, BIRTHS, 1);
}

void reproduction_meet(struct weft_lp *here, struct citizen *host, struct citizen *guest)
{
    if (host->traits.sex == guest->traits.sex || !is_fertile(host) || !is_fertile(guest))
        return;
    const uint32_t cradle = society_neighbour(here, false);
    if (cradle == WEFT_NOWHERE)
        return;
    const struct heritage heritage = {(host->traits.endowment + guest->traits.endowment) / 2,
                                      (weft_index(here->random, 2) ? host : guest)->metabolism};
    host->sugar -= host->traits.endowment / 2;
    guest->sugar -= guest->traits.endowment / 2;
    weft_region_update(here, cradle, 0, be_born, &heritage, sizeof heritage);
}
