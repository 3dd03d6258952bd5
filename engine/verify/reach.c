/* Grants are bits in a filter, one for each guest and granule. A larger grant has larger granules,
 * so that none sets more than a few bits. */
#include "engine/verify/reach.h"

#include "engine/kernel/guard.h"

enum { FILTER_BITS = 25, SHIFT_STEP = 4, LAST_SHIFT = 28, GRANULES = 16 };

static uint64_t bit_of(uint32_t guest, uintptr_t granule, uint32_t shift)
{
    const uint64_t odd = UINT64_C(0x9e3779b97f4a7c15);
    const uint64_t key = (((uint64_t)guest << 5 | shift) * odd ^ granule) * odd;
    return (key ^ key >> 32) * odd >> (64 - FILTER_BITS);
}

void reach_add(struct reach *reach, struct worker *worker, const void *bytes, size_t size,
               uint32_t guest)
{
    const uintptr_t start = (uintptr_t)bytes;
    if (guest == THIS_CALLBACK) {
        *ARRAY_ADD(&worker->arena, reach->accessed, 1) = (struct span){start, size};
        return;
    }
    if (!reach->grants)
        reach->grants = arena_try_zeroed(&worker->arena, (size_t)1 << (FILTER_BITS - 3));
    if (!reach->grants)
        guard_leave(worker, TRAP_LIMIT);
    uint32_t shift = SHIFT_STEP;
    while (size >> shift > GRANULES && shift < LAST_SHIFT)
        shift += SHIFT_STEP;
    for (uintptr_t granule = start >> shift; granule << shift < start + size; granule++) {
        const uint64_t bit = bit_of(guest, granule, shift);
        reach->grants[bit / 64] |= UINT64_C(1) << bit % 64;
    }
}

static bool is_granted(const struct reach *reach, uint32_t guest, const void *address)
{
    for (uint32_t shift = SHIFT_STEP; reach->grants && shift <= LAST_SHIFT; shift += SHIFT_STEP) {
        const uint64_t bit = bit_of(guest, (uintptr_t)address >> shift, shift);
        if (reach->grants[bit / 64] >> bit % 64 & 1)
            return true;
    }
    return false;
}

bool reach_allows(const struct reach *reach, uint32_t guest, const void *address)
{
    size_t left = reach->accessed.count;
    if ((left && span_holds(reach->accessed.items[left - 1], address)) ||
        is_granted(reach, guest, address))
        return true;
    while (left && !span_holds(reach->accessed.items[left - 1], address))
        left--;
    return left > 0;
}
