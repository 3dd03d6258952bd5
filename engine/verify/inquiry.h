/* The trials of one verification, and the memory that they share with it. For one thread, in a
 * process that has no other. */
#ifndef ENGINE_VERIFY_INQUIRY_H
#define ENGINE_VERIFY_INQUIRY_H

#include "engine/verify/trial.h"
#include "engine/verify/verify.h"

struct inquiry {
    struct weft_run *run;
    const struct verifier *verifier;
    struct result reference;              /* of the sequential run, once there is one */
    struct finding suspect;               /* from the trial that undid events */
    uint64_t measured[COMPARED_MEASURES]; /* from the first trial that took each measure */

    /* In memory that the child processes write. */
    struct result result; /* of the latest trial */
    struct trace_marks marks[2];
    struct script script;
    struct diary diary;
};

/* On NULL the run has failed. */
struct inquiry *inquiry_new(struct weft_run *run, const struct verifier *verifier);
void inquiry_free(struct inquiry *inquiry);

/* Runs a trial against the script, or if `writes_script` to write it, and fills in `result`. A
 * child that crashes or hangs is a model that has failed. False if the inquiry cannot go on, for an
 * interrupt or a lack of resources; the run has then failed. */
bool inquiry_try(struct inquiry *inquiry, struct trial trial, bool writes_script);

#endif
