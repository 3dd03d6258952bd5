/* Hashes of the whole space, by which `weft verify` compares runs. For the leader, between asks. */
#ifndef ABM_STEPS_FINGERPRINT_H
#define ABM_STEPS_FINGERPRINT_H

#include "engine/kernel/inspector.h"

struct fingerprint fingerprint_take(void);

#endif
