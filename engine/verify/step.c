#include "engine/verify/step.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "engine/kernel/blame.h"
#include "engine/run/numeral.h"

_Static_assert(sizeof(struct step) == 32, "a step is hashed and compared as bytes");

struct step step_of(const struct worker *worker, size_t first_row)
{
    const struct weft_lp *lp = &worker->handle;
    const struct rows *rows = &worker->rows;
    struct step step = {
        .time = lp->now,
        .lp = lp->id,
        .role = (uint16_t)worker->role,
        .stream = (uint32_t)XXH3_64bits(lp->random, sizeof *lp->random),
    };
    if (rows->size > first_row)
        step.rows = (uint32_t)XXH3_64bits(rows->bytes + first_row, rows->size - first_row);
    if (worker->event) {
        step.role = ROLE_COMMIT;
        step.sender = worker->event->sender;
        step.size = worker->event->size;
        step.type = worker->event->type;
    }
    return step;
}

uint64_t step_hash(const struct step *step, uint64_t seed)
{
    return XXH3_64bits_withSeed(step, sizeof *step, seed);
}

static void describe_callback(const struct step *step, const struct layer *layer,
                              struct message *text)
{
    if (step->role != ROLE_COMMIT)
        message_add(text, "%s", role_name((enum role)step->role));
    else if (layer->is_stepped)
        message_add(text, "%s", step->type >= TYPE_LAYER ? "the step" : "an event");
    else
        message_add(text, "%s", name_event(layer, step->type, step->sender).text);
}

void step_describe(const struct step *step, const struct layer *layer, struct message *text)
{
    if (layer->is_stepped)
        message_add(text, "tick %s, in ", numeral_of_real(step->time).text);
    else
        message_add(text, "LP %u at time %s, in ", step->lp, numeral_of_real(step->time).text);
    describe_callback(step, layer, text);
}

void step_contrast(const struct step *found, const struct step *expected, const struct layer *layer,
                   struct message *text)
{
    if (found->time != expected->time || found->sender != expected->sender ||
        found->type != expected->type) {
        message_add(text, "takes the place of ");
        describe_callback(expected, layer, text);
        message_add(text, " at time %s", numeral_of_real(expected->time).text);
    } else if (found->size != expected->size) {
        message_add(text, "has a payload of %u bytes, not %u", found->size, expected->size);
    } else if (found->stream != expected->stream) {
        message_add(text, "draws other random numbers");
    } else {
        message_add(text, "writes other rows");
    }
}
