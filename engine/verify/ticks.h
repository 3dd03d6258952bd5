/* Comparing two runs of a stepped model tick by tick. The sequential run writes a diary of hashes,
 * and the others follow it. For the leader. */
#ifndef ENGINE_VERIFY_TICKS_H
#define ENGINE_VERIFY_TICKS_H

#include "engine/verify/step.h"

enum { DIARY_ENTRIES = 1 << 22 };

/* After `init`, a step or an event. */
struct diary_entry {
    struct step step;
    struct fingerprint space;
    uint64_t measured; /* in the samples before it */
};

struct diary {
    size_t count;
    struct diary_entry entries[DIARY_ENTRIES];
};

/* Where a run first left the diary. That alone proves nothing; see struct fingerprint. */
struct parting {
    const char *how; /* a constant, or NULL if it has not */
    struct step step;
    bool is_in_sample; /* one that was taken before the step */
};

struct ticks {
    struct diary *diary;
    bool writes_diary, has_same_measures;
    size_t count;
    uint64_t places; /* a hash of all so far, which two correct runs agree on */
    struct parting parting;
};

/* At the end of the callback. Its rows are those from `first_row` on. */
void ticks_note(struct ticks *ticks, const struct worker *worker, size_t first_row);

#endif
