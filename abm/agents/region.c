#include "abm/agents/region.h"

#include <inttypes.h>
#include <stdlib.h>

#include "abm/topology/topology.h"

_Thread_local struct scene *this_scene;

void check_has_regions(const struct weft_lp *here, const char *function)
{
    if (UNLIKELY(!land_of(here) || ((const struct worker *)here)->world->plan.layer.is_stepped))
        weft_fail((struct weft_lp *)here, "%s needs a call of weft_setup_regions in `setup`",
                  function);
}

void check_may_change(struct weft_lp *here, const char *function)
{
    check_has_regions(here, function);
    WEFT_CHECK(here, ((const struct worker *)here)->role <= ROLE_REPLAY,
               "%s belongs in init and in events; this callback only reads", function);
}

struct weft_lp *check_agent(const struct weft_agent *agent, const char *function)
{
    struct worker *worker = guard_current();
    if (UNLIKELY(!worker))
        abort(); /* no agent exists outside a callback */
    struct weft_lp *here = &worker->handle;
    check_has_regions(here, function);
    WEFT_CHECK(here, agent, "%s got NULL for an agent", function);
    WEFT_CHECK(here, region_slot(region_of(here), agent->slot_) == resident_of(agent),
               "%s got an agent that is removed, or is not in this region; keep a handle, not a "
               "pointer",
               function);
    return here;
}

struct weft_lp *check_may_change_agent(const struct weft_agent *agent, const char *function)
{
    struct weft_lp *here = check_agent(agent, function);
    check_may_change(here, function);
    return here;
}

void check_region(struct weft_lp *here, uint32_t region, const char *function)
{
    WEFT_CHECK(here, region < here->lps, "%s got region %" PRIu32 ", but the LPs are 0 to %" PRIu32,
               function, region, here->lps - 1);
}

double check_delay(struct weft_lp *here, double delay, const char *function)
{
    WEFT_CHECK(here, delay >= 0, "%s got a delay of %g; it must be 0 or more", function,
               isnan(delay) ? NAN : delay);
    return here->now + delay;
}

struct affairs *affairs_of(struct weft_lp *here)
{
    struct region *region = region_of(here);
    if (!region->affairs)
        UNDO_SET(region->affairs, weft_malloc(here, sizeof(struct affairs)));
    return region->affairs;
}

struct luggage *luggage_of(struct weft_lp *here, struct resident *resident)
{
    if (!resident->luggage)
        UNDO_SET(resident->luggage, weft_malloc(here, sizeof(struct luggage)));
    return resident->luggage;
}

struct weft_topology *weft_topology_of(const struct weft_lp *here)
{
    check_has_regions(here, __func__);
    return land_of(here)->regions.topology;
}

uint32_t weft_random_neighbour(struct weft_lp *here)
{
    check_has_regions(here, __func__);
    const struct land *land = land_of(here);
    if (here->id >= land->region_count)
        return WEFT_NOWHERE;
    return topology_random_neighbour(land->regions.topology, here->id, here->random);
}
