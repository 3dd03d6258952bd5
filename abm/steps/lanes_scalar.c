#define LANES 1
#define TARGET
#define ONE_EARLIER(first, second) (first)
#define ONE_LATER(first, second) (second)
#include "abm/steps/lanes_loops.h"
#include "abm/steps/shelf.h"

HOT_INLINE void sift_in(const struct sieve *sieve, const struct run_of_slots *runs,
                        size_t run_count, struct shelf *shelf, bool is_flat)
{
    const struct herd *herd = sieve->herd;
    size_t count = shelf->members.count;
    for (const struct run_of_slots *run = runs; run < runs + run_count; run++) {
        for (size_t slot = run->first; slot < run->end; slot++) {
            const void *turtle = stock_slot(&herd->stock, slot);
            struct weft_vector offset;
            const bool passes = sieve_passes(sieve, herd->xs[slot], herd->ys[slot],
                                             is_flat ? 0 : herd->zs[slot], &offset);
            shelf_put(shelf, count, turtle, offset);
            count += passes & ((uintptr_t)turtle != sieve->skipped);
        }
    }
    shelf->members.count = count;
}

const struct lanes LANES_SCALAR = {sift, mix, add_up};
