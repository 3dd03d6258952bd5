/* The run object, as the files of this folder and the weft command see it. One thread uses it at a
 * time, except for `interrupt`. */
#ifndef ENGINE_RUN_RUN_H
#define ENGINE_RUN_RUN_H

#include <stdatomic.h>
#include <stdbool.h>

#include <weft/run.h>

#include "engine/run/message.h"
#include "engine/run/options.h"

enum { MAX_NOTES = 100 };

struct weft_run {
    const struct weft_model *model;
    /* The same model compiled to report its stores, or NULL. If that is missing or unsafe to undo,
     * `twin_fault` may say why. */
    const struct weft_model *twin;
    const char *twin_fault;
    const struct module *module; /* where the two came from, or NULL */
    void *params;                /* as the user gave them; `setup` works on a copy */
    struct options options;
    struct weft_watcher watcher;
    atomic_bool interrupt; /* orders nothing: it carries no data */

    /* For the weft command. */
    bool owns_process;    /* so all that is resident counts toward the memory limit */
    const char *out_stem; /* without the option "out", write to the first free STEM-N */
    struct ranks *ranks;  /* each executes the same run, and rank 0 writes it; or NULL */
    struct sampler sampler;

    /* The line of a config that is being applied, which errors begin with. */
    const char *place_file;
    size_t place_line;

    const char *notes[MAX_NOTES];
    size_t note_count;

    bool is_stepped; /* as the latest plan is */
    bool executed;
    enum weft_status status; /* the first failure; it stays */
    struct message error;
    struct weft_summary summary; /* `stop_reason` is NULL until a simulation has ended */
    struct forecast forecast;
    const char *folder_name; /* where the results went, or NULL */
    struct message tables;   /* their files' names, separated by commas, for people */

    struct run_block *blocks, *plan_blocks;
};

/* Records a failure, unless there is an earlier one. Returns false, for `return run_fail(...)`. */
WEFT_PRINTF(3)
bool run_fail(struct weft_run *run, enum weft_status status, const char *format, ...);
bool run_out_of_memory(struct weft_run *run);

/* Passes a remark to the watcher and to run.json, unless it has been made before. */
WEFT_PRINTF(2) void run_note(struct weft_run *run, const char *format, ...);

/* Memory that is freed with the run; the first is zeroed. On NULL the run has failed. */
void *run_alloc(struct weft_run *run, size_t size);
char *run_copy(struct weft_run *run, const char *text);

/* As run_alloc, but only until the run is planned anew. */
void *run_alloc_for_plan(struct weft_run *run, size_t size);
void run_forget_plan(struct weft_run *run);
bool run_plan_holds(const struct weft_run *run, const void *address);

#endif
