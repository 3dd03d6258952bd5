/* Agents, as messages name them. For any thread. */
#ifndef ABM_STEPS_NAMES_H
#define ABM_STEPS_NAMES_H

#include "abm/steps/space.h"
#include "engine/kernel/inspector.h"

/* As in "turtle 7 (wolves)". The agent may be a draft. */
struct caption name_of(const struct space *space, const struct stock *stock, const void *agent);

#endif
