/* Which samples are frames of a map or a picture. The first `density` are, then every second of the
 * next so many, every third, and so on. Frames thus grow with the logarithm of the run, whose end
 * need not be known. */
#ifndef ENGINE_RESULTS_THINNING_H
#define ENGINE_RESULTS_THINNING_H

#include <stdbool.h>
#include <stdint.h>

struct thinning {
    uint64_t density, samples, next_frame;
    bool is_behind; /* the latest sample is no frame */
};

/* Counts a sample, and says whether it is a frame. */
static inline bool thinning_admits(struct thinning *thinning, bool admits_all)
{
    const uint64_t sample = thinning->samples++;
    thinning->is_behind = sample < thinning->next_frame && !admits_all;
    if (!thinning->is_behind)
        thinning->next_frame = sample + 1 + sample / thinning->density;
    return !thinning->is_behind;
}

#endif
