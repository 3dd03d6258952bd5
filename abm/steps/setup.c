/* weft_setup_space: checking what the model declares. */
#include "engine/run/setup.h"
#include "abm/steps/brush.h"
#include "abm/steps/inspect.h"
#include "abm/steps/layer.h"
#include "abm/steps/space.h"

enum { MAX_SIDE = 1 << 30, MAX_AGENT_SIZE = 1 << 20 };

static const char *breeds_fault(const struct weft_breed *breeds, size_t header)
{
    for (size_t i = 0; breeds && (breeds[i].name || breeds[i].size); i++) {
        if (i == MAX_BREEDS)
            return "a list has more than 64 breeds, or does not end with an entry of zeros";
        if (!breeds[i].name)
            return "a breed has no name";
        if (breeds[i].size < header || breeds[i].size > MAX_AGENT_SIZE)
            return "the `size` of a breed must be that of a struct of at most 1 MiB, which begins "
                   "with a struct weft_turtle or a struct weft_link";
    }
    return NULL;
}

static const char *fault_of(const struct weft_space *space)
{
    if (!space || !space->step)
        return "weft_setup_space needs a `step`";
    if (space->width - 1 >= MAX_SIDE || space->height - 1 >= MAX_SIDE || space->depth > MAX_SIDE)
        return "`width` and `height` must be from 1 to 1,073,741,824, and `depth` at most that";
    if (space->wraps > WEFT_TORUS)
        return "`wraps` must be WEFT_TORUS, or made of WEFT_WRAP_X, WEFT_WRAP_Y and WEFT_WRAP_Z";
    if (space->patch_size > MAX_AGENT_SIZE || space->partition_size > MAX_AGENT_SIZE)
        return "`patch_size` and `partition_size` must be at most 1 MiB";
    if (!(space->radius >= 0))
        return "`radius` must be 0 or more";
    const char *fault = breeds_fault(space->breeds, sizeof(struct weft_turtle));
    return fault ? fault : breeds_fault(space->link_breeds, sizeof(struct weft_link));
}

/* The model's list may be on the stack of its `setup`. */
static const struct weft_breed *keep_breeds(struct weft_setup *setup,
                                            const struct weft_breed *breeds)
{
    const size_t count = breeds_count(breeds);
    struct weft_breed *kept = weft_setup_alloc(setup, (count + 1) * sizeof *kept);
    for (size_t i = 0; i < count; i++) {
        const size_t size = strlen(breeds[i].name) + 1;
        kept[i] = breeds[i];
        kept[i].name = memcpy(weft_setup_alloc(setup, size), breeds[i].name, size);
    }
    return kept;
}

void weft_setup_space(struct weft_setup *setup, const struct weft_space *space)
{
    const char *fault = fault_of(space);
    if (fault)
        setup_fail(setup, fault);
    const uint32_t depth = space->depth ? space->depth : 1;
    if (space->patch_size && (double)space->width * space->height * depth > UINT32_MAX)
        weft_setup_reject(setup,
                          "a space of %u by %u by %u has more than 4,294,967,295 patches; make it "
                          "smaller",
                          space->width, space->height, depth);
    struct weft_space *kept = weft_setup_alloc(setup, sizeof *kept);
    *kept = *space;
    kept->depth = depth;
    kept->breeds = keep_breeds(setup, space->breeds);
    kept->link_breeds = keep_breeds(setup, space->link_breeds);
    setup_add_layer(setup,
                    &(struct layer){.data = kept,
                                    .is_stepped = true,
                                    .canvas = brush_canvas(kept),
                                    .inspector = &STEPS_INSPECTOR},
                    steps_init, steps_handle);
}
