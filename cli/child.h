/* Running a job in a child process, so that nothing that a faulty model does outlasts it. For the
 * main thread. */
#ifndef CLI_CHILD_H
#define CLI_CHILD_H

#include <sys/types.h>

#include "engine/verify/verify.h"

/* As verifier.isolate. The child draws the progress bar, and its standard output is dropped. */
enum weft_status child_run(const struct weft_run *run, isolated_job *job, void *data,
                           double patience, struct message *why);

/* As fork. The child ends with its parent, and leaves interrupts to it. Call it only between runs:
 * the child goes on without exec, so no thread may hold a lock that it needs. MPI's own threads
 * may exist, since the child makes no call to MPI, and jemalloc takes its locks for the fork. */
pid_t child_fork(void);

/* Waits for it to end, and returns its wait status. */
int child_reap(pid_t process);

/* For the wait status of a child that ended before its job did. */
enum weft_status child_explain_end(int status, struct message *why);

#endif
