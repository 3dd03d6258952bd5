/* Families from a pyramid: a stratified sample of persons, joined as the rates of the start imply.
 * It touches nothing but its arguments, so `setup` and `init` may both use it. */
#ifndef ABM_SOCIETY_ASSEMBLY_H
#define ABM_SOCIETY_ASSEMBLY_H

#include "abm/society/society.h"

size_t assembly_bytes(uint32_t persons);

/* Draws so many persons, and keeps a fair sample of at most `families` of the families that they
 * make. The roll lies in `memory`, and the id of each person is their place in it + 1. */
struct roll assembly_build(const struct society *society, const struct weft_pyramid *pyramid,
                           struct weft_random *random, uint32_t persons, uint32_t families,
                           void *memory);

#endif
