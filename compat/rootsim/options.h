/* Weft's options for a ROOT-Sim run: those that the configuration implies, and then those in the
 * environment variable WEFT_ROOTSIM_OPTIONS, as in "--threads=4 --shake". */
#ifndef COMPAT_ROOTSIM_OPTIONS_H
#define COMPAT_ROOTSIM_OPTIONS_H

#include <weft/run.h>

#include "compat/rootsim/ROOT-Sim.h"

/* False, after printing why, if one is refused. */
bool options_apply(struct weft_run *run, const struct simulation_configuration *configuration);

#endif
