/* A model: its parameters, its results and four callbacks.
 *
 * A run calls `setup`, then `init` for every LP, `handle` for every event, and `finish` for every
 * LP in order of number. It may rehearse the first two. One model and one seed give the same bytes
 * on any number of threads, if the callbacks keep the rules in lp.h. */
#ifndef WEFT_MODEL_H
#define WEFT_MODEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <weft/api.h>
#include <weft/lp.h>
#include <weft/params.h>
#include <weft/results.h>

enum { WEFT_MAX_LPS = 1 << 30 };

/* The shape of one run, for `setup` to fill in. */
struct weft_setup {
    void *params;      /* parsed and in range; read-only once `setup` returns */
    uint32_t lps;      /* 1 unless set */
    size_t state_size; /* of each LP; the model's `state_size` unless set */
    double start;      /* model time at the start; 0 unless set */
    double duration;   /* of a run without `--until`; infinite unless set */
    double every;      /* between samples without `--every`; a hundredth of the run unless set */
    double lookahead;  /* a promise: no event for another LP has a shorter delay; 0 unless set */
    uint64_t seed;     /* of the run; only to read */
};

/* Lists end with an entry of zeros. All but `name` and `handle` may be left out, and an agent model
 * needs no `handle`. */
struct weft_model {
    const char *name;
    const char *help; /* a one-line summary; more may follow after a newline */
    const struct weft_param *params;
    size_t params_size;
    const struct weft_table *tables;
    const struct weft_measure *measures;
    size_t state_size;
    bool shares; /* its LPs use each other's memory; see sharing.h */

    void (*setup)(struct weft_setup *setup);
    void (*init)(struct weft_lp *lp);
    void (*handle)(struct weft_lp *lp, const struct weft_event *event);
    void (*finish)(struct weft_lp *lp); /* only writes rows; not called after a failure */
};

/* What WEFT_MODEL leaves for the loader. Not for models, but no version changes its layout. */
struct weft_export {
    uint32_t abi;
    const char *version;
    const struct weft_model *model;
};

/* Defines a `const struct weft_model` that `weft run FILE` can find:
 *
 *     WEFT_MODEL(shops_model) = {.name = "shops", .handle = handle};
 *
 * A file for `weft run` has one. A program of your own may have several. */
#define WEFT_MODEL(variable)                                                                 \
    extern const struct weft_model variable;                                                 \
    WEFT_API __attribute__((weak)) const struct weft_export weft_export_##variable;          \
    const struct weft_export weft_export_##variable = {WEFT_ABI, WEFT_VERSION, &(variable)}; \
    const struct weft_model variable

/* When the run will end: `--until`, or else start + duration. */
WEFT_API double weft_setup_until(const struct weft_setup *setup);

/* Zeroed memory that lasts as long as the run, for read-only data that the parameters point to.
 * It never returns NULL. */
WEFT_API void *weft_setup_alloc(struct weft_setup *setup, size_t size);

/* Adds a copy of `census` to the run. */
WEFT_API void weft_setup_census(struct weft_setup *setup, const struct weft_census *census);

/* Keeps two LPs on one MPI rank, along with all that either is grouped with. LPs that share memory
 * need it to run under mpirun, and it changes no result. Call it once `lps` is set. */
WEFT_API void weft_setup_group(struct weft_setup *setup, uint32_t a, uint32_t b);

/* Tells the user something once, on the terminal and in run.json. */
WEFT_API WEFT_PRINTF(2) void weft_setup_note(struct weft_setup *setup, const char *format, ...);

/* Refuses the input. The run ends before it has written anything. */
WEFT_API WEFT_NORETURN WEFT_PRINTF(2) void weft_setup_reject(struct weft_setup *setup,
                                                             const char *format, ...);

#endif
