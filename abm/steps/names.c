#include "abm/steps/names.h"

#include <inttypes.h>
#include <stdio.h>

struct caption name_of(const struct space *space, const struct stock *stock, const void *agent)
{
    struct caption name;
    if (stock->kind == WEFT_TURTLES_) {
        (void)snprintf(name.text, sizeof name.text, "turtle %" PRIu64 " (%.80s)",
                       ((const struct weft_turtle *)agent)->id,
                       space->declared->breeds[stock->breed].name);
    } else if (stock->kind == WEFT_LINKS_) {
        const struct weft_link *link = agent;
        (void)snprintf(name.text, sizeof name.text, "the link from turtle %" PRIu64 " to %" PRIu64,
                       link->from, link->to);
    } else {
        const struct cell cell = space_cell_of(space, agent);
        (void)snprintf(name.text, sizeof name.text,
                       space->grid.is_flat ? "patch (%d, %d)" : "patch (%d, %d, %d)", (int)cell.x,
                       (int)cell.y, (int)cell.z);
    }
    return name;
}
