/* Whether the latest trial of an inquiry agrees with the sequential run, and if not, why. */
#ifndef ENGINE_VERIFY_DIAGNOSIS_H
#define ENGINE_VERIFY_DIAGNOSIS_H

#include "engine/verify/inquiry.h"

bool diagnosis_agrees(const struct inquiry *inquiry, const struct trial *trial);

/* Fails the run with a report, for which it may run more trials. `phrase` completes "the model
 * differs". */
void diagnose(struct inquiry *inquiry, const struct trial *trial, const char *phrase);

#endif
