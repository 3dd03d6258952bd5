/* Watches the callbacks of a sequential run, and fails the first that is seen to break a rule.
 *
 * It takes over the undo log, whose hooks report a twin's stores. For a model from a file it also
 * write-protects the globals and redirects the imports, for good. So a process has one audit, and
 * ends after it. All but audit_open is for the kernel's one thread. */
#ifndef ENGINE_VERIFY_AUDIT_H
#define ENGINE_VERIFY_AUDIT_H

#include "engine/run/run.h"
#include "engine/verify/finding.h"
#include "engine/verify/reach.h"

/* After `setup`. `library` is an address in the file that the model was loaded from, or NULL. */
void audit_open(const struct weft_run *run, const void *library, struct finding *finding);

/* Around a callback. With `keeps_log`, its stores are in the log afterwards, from worker->stores to
 * this_undo.cursor. */
void audit_begin(struct worker *worker, bool keeps_log);
void audit_end(struct worker *worker);

/* In place of audit_end, for a callback that was left. */
void audit_abandon(void);

/* As examiner.reach, and what it has added up to. */
void audit_note_reach(const void *bytes, size_t size, uint32_t guest);
const struct reach *audit_reach(void);

/* Fails the running callback with the finding, to which it adds the calls on the stack unless there
 * is a frame already. */
WEFT_NORETURN void audit_accuse(const struct finding *finding);

#endif
