#include "abm/agents/starters.h"

/* An offset from the family of the LPs' random streams. */
static const uint64_t SCATTER_STREAM = UINT64_C(0x7363617474657202);

/* The region of each starting agent. It counts those of LP i in counts[i]. */
static uint32_t *draw_places(struct weft_setup *setup, const struct land *land, uint32_t *counts)
{
    const struct weft_regions *regions = &land->regions;
    uint32_t *open = weft_setup_alloc(setup, land->region_count * sizeof *open);
    uint32_t left = 0;
    for (uint32_t id = 0; id < land->region_count; id++)
        if (!weft_topology_is_blocked(regions->topology, id))
            open[left++] = id;
    const uint64_t room = (uint64_t)left * (regions->capacity ? regions->capacity : UINT32_MAX);
    if (regions->agents > room)
        weft_setup_reject(setup,
                          "%u agents do not fit in %u open regions with room for %lu; ask for "
                          "fewer agents or more regions",
                          regions->agents, left, room);

    uint32_t *places = weft_setup_alloc(setup, regions->agents * sizeof *places);
    struct weft_random random = weft_random_stream(setup->seed ^ SCATTER_STREAM, 0);
    for (uint32_t number = 0; number < regions->agents; number++) {
        const uint32_t choice = weft_index(&random, left);
        places[number] = open[choice];
        if (++counts[open[choice]] == regions->capacity)
            open[choice] = open[--left];
    }
    return places;
}

void starters_place(struct weft_setup *setup, struct land *land)
{
    uint32_t *first = weft_setup_alloc(setup, (setup->lps + (size_t)2) * sizeof *first);
    land->first_starter = first;
    if (land->regions.agents == 0)
        return;
    const uint32_t *places = draw_places(setup, land, first + 2);
    uint32_t *starters = weft_setup_alloc(setup, land->regions.agents * sizeof *starters);
    for (uint32_t id = 0; id < setup->lps; id++)
        first[id + 2] += first[id + 1];
    for (uint32_t number = 0; number < land->regions.agents; number++)
        starters[first[places[number] + 1]++] = number;
    land->starters = starters;
}
