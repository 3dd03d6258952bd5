#include "abm/steps/shelf.h"

void shelf_widen(struct hand *hand, struct shelf *shelf, size_t count, bool has_offsets)
{
    shelf->places = hand_grow(hand, shelf->places, &shelf->capacity, count, sizeof(uintptr_t));
    shelf->members.places = shelf->places;
    if (!has_offsets)
        return;
    const size_t old = shelf->offset_capacity * sizeof(double);
    const size_t larger = count + count / 2 < shelf->capacity ? count + count / 2 : shelf->capacity;
    double **const arrays[] = {&shelf->dx, &shelf->dy, &shelf->dz};
    for (size_t i = 0; i < 3; i++) {
        *arrays[i] = hand_resize(hand, *arrays[i], old, old, larger * sizeof(double));
        memset((char *)*arrays[i] + old, 0, larger * sizeof(double) - old);
    }
    shelf->offset_capacity = larger;
    shelf->members.dx = shelf->dx;
    shelf->members.dy = shelf->dy;
    shelf->members.dz = shelf->dz;
}
