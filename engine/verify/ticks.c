#include "engine/verify/ticks.h"

#include <xxhash.h>

#include "engine/results/gauge.h"

static uint64_t measured_so_far(const struct panel *panel)
{
    uint64_t sum = 0;
    for (uint32_t i = 0; i < panel->count; i++)
        sum += atomic_load_explicit(&panel->hashes[i], memory_order_relaxed);
    return sum;
}

static const char *contrast(const struct diary_entry *found, const struct diary_entry *expected)
{
    if (found->step.time != expected->step.time || found->step.type != expected->step.type)
        return "the sequential run has another step or event there";
    if (found->space.places != expected->space.places)
        return "afterwards the turtles or the links are not the same, or not in the same places";
    if (found->step.rows != expected->step.rows)
        return "it writes other rows";
    if (found->step.stream != expected->step.stream)
        return "the observer draws other random numbers";
    if (found->space.variables != expected->space.variables)
        return "afterwards the variables of some agent or partition have other bytes";
    return NULL;
}

static void follow(struct ticks *ticks, const struct diary_entry *found,
                   const struct diary_entry *expected)
{
    const bool is_in_sample = ticks->has_same_measures && found->measured != expected->measured;
    const char *how = is_in_sample ? "a measure has another value" : contrast(found, expected);
    ticks->parting = (struct parting){how, found->step, is_in_sample};
}

void ticks_note(struct ticks *ticks, const struct worker *worker, size_t first_row)
{
    const struct plan *plan = &worker->world->plan;
    const struct diary_entry entry = {step_of(worker, first_row),
                                      plan->layer.inspector->fingerprint(),
                                      measured_so_far(plan->panel)};
    struct diary *diary = ticks->diary;
    const size_t index = ticks->count++;
    ticks->places = XXH3_64bits_withSeed(&entry.space.places, sizeof(uint64_t), ticks->places);
    if (ticks->writes_diary && index < DIARY_ENTRIES) {
        diary->entries[index] = entry;
        diary->count = index + 1;
    } else if (index < diary->count && !ticks->parting.how) {
        follow(ticks, &entry, &diary->entries[index]);
    }
}
