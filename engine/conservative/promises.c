#include "engine/conservative/promises.h"

enum { FAN = 8 };

static uint32_t parents_of(uint32_t width)
{
    return (width + FAN - 1) / FAN;
}

void promises_open(struct promises *promises, struct world *world)
{
    uint32_t width = world->worker_count;
    *promises = (struct promises){.leaves = width};
    for (; width > FAN; width = parents_of(width))
        promises->top += width;
    promises->count = promises->top + width;
    promises->nodes = world_allocate(world, promises->count, sizeof(struct promise));
}

void promises_reset(const struct promises *promises, double time)
{
    for (uint32_t i = 0; i < promises->count; i++)
        atomic_store_explicit(&promises->nodes[i].time, time, memory_order_relaxed);
}

static double least_of(const struct promise *nodes, uint32_t from, uint32_t to)
{
    double least = INFINITY;
    for (uint32_t i = from; i < to; i++) {
        const double time = atomic_load(&nodes[i].time);
        least = time < least ? time : least;
    }
    return least;
}

static bool raise_to(struct promise *node, double time)
{
    double known = atomic_load(&node->time);
    while (known < time)
        if (atomic_compare_exchange_weak(&node->time, &known, time))
            return true;
    return false;
}

bool promises_publish(const struct promises *promises, uint32_t worker, double time)
{
    struct promise *level = promises->nodes;
    uint32_t at = worker;
    for (uint32_t width = promises->leaves; raise_to(&level[at], time); width = parents_of(width)) {
        if (width <= FAN)
            return true;
        at /= FAN;
        time = least_of(level, at * FAN, (at + 1) * FAN < width ? (at + 1) * FAN : width);
        level += width;
    }
    return false;
}

double promises_least(const struct promises *promises)
{
    return least_of(promises->nodes, promises->top, promises->count);
}
