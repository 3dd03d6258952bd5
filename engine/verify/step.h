/* What can be observed of one callback. It holds no address and no padding, so it is the same in
 * every run of a model that keeps the rules. For any thread. */
#ifndef ENGINE_VERIFY_STEP_H
#define ENGINE_VERIFY_STEP_H

#include "engine/kernel/inspector.h"
#include "engine/kernel/world.h"
#include "engine/run/message.h"

struct step {
    double time;
    uint32_t lp, sender, size;
    uint16_t type;
    uint16_t role;         /* ROLE_COMMIT for every event */
    uint32_t stream, rows; /* hashes, of the stream that it left and of the rows that it wrote */
};

/* Where an LP first did what it was not expected to. One of the steps may be missing, or both. */
struct departure {
    bool has_found, has_expected;
    struct step found, expected;
};

/* The running callback. Its rows are those from `first_row` on in worker->rows. */
struct step step_of(const struct worker *worker, size_t first_row);

uint64_t step_hash(const struct step *step, uint64_t seed);

/* "LP 3 at time 1.5, in an event of type 0 from LP 2", or "tick 3, in the step" */
void step_describe(const struct step *step, const struct layer *layer, struct message *text);

/* How `found` differs from `expected`, as the end of a sentence about `found`. */
void step_contrast(const struct step *found, const struct step *expected, const struct layer *layer,
                   struct message *text);

#endif
