/* Running a job in a child process, so that nothing that a faulty model does outlasts it. */
#ifndef CLI_CHILD_H
#define CLI_CHILD_H

#include "engine/verify/verify.h"

/* As verifier.isolate. The child draws the progress bar, and its standard output is dropped. */
enum weft_status child_run(const struct weft_run *run, isolated_job *job, void *data,
                           double patience, struct message *why);

#endif
