/* The callbacks that stand between the kernel and a stepped model. Each tick is one event of the
 * observer's. The layer's data is the struct weft_space. */
#ifndef ABM_STEPS_LAYER_H
#define ABM_STEPS_LAYER_H

#include <weft/steps.h>

void steps_init(struct weft_lp *observer);
void steps_handle(struct weft_lp *observer, const struct weft_event *event);

static inline uint32_t breeds_count(const struct weft_breed *breeds)
{
    uint32_t count = 0;
    while (breeds && breeds[count].name)
        count++;
    return count;
}

#endif
