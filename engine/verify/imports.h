/* The functions of libc that a callback may not call, or only for scratch memory. Part of the
 * audit, and like it one to a process. */
#ifndef ENGINE_VERIFY_IMPORTS_H
#define ENGINE_VERIFY_IMPORTS_H

#include "engine/module/words.h"
#include "engine/verify/finding.h"

/* Before `setup`: puts the library's `time` wrong, or two runs within a second would agree on it.
 */
void imports_shift_time(const void *library);

/* After `setup`: from now on a forbidden call fails its callback, and blocks are kept track of. */
void imports_redirect(const void *library);

/* Whether the address is in a block that the running callback has taken and not yet freed. */
bool imports_lent(const void *address);

/* In a stepped model, whether the agent whose turn it is took that block. */
bool imports_lent_this_turn(const void *address);

/* At the end of a callback: whether there is such a block. */
bool imports_find_kept(const struct worker *worker, struct finding *finding);

/* Frees them, for a callback that was left. */
void imports_forget(void);

/* The first of the names that is a function of that fault, or NULL. For any process. */
const char *imports_with(const struct words *names, enum fault fault);

#endif
