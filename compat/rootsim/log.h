/* The adapter's messages, a line each. For any thread. */
#ifndef COMPAT_ROOTSIM_LOG_H
#define COMPAT_ROOTSIM_LOG_H

#include <weft/api.h>

#include "compat/rootsim/ROOT-Sim.h"

WEFT_PRINTF(3)
void log_line(const struct simulation_configuration *configuration, enum log_level level,
              const char *format, ...);

/* To stderr at any level, since many models ignore what RootsimRun returns, and to the log too.
 * Returns false. */
WEFT_PRINTF(2)
bool log_error(const struct simulation_configuration *configuration, const char *format, ...);

#endif
