/* The options of a run. One table drives parsing, checking, --help, run.json and sweep.json: a new
 * option is a field here and a row in options.c. */
#ifndef ENGINE_RUN_OPTIONS_H
#define ENGINE_RUN_OPTIONS_H

#include <stdbool.h>
#include <stdint.h>

#include <weft/run.h>

#include "engine/kernel/simulate.h"

struct options {
    const char *config;
    uint64_t seed;
    double until;
    uint32_t threads;
    enum sync_mode sync;
    enum state_mode state;
    enum balance_mode balance;
    double balance_period;
    enum pin_mode pin;
    enum vector_mode vectors;
    uint64_t memory_limit;
    double every;
    const char *measure;
    bool full_maps;
    const char *out;
    bool force;
    bool no_report;
    bool quiet;
    double event_timeout;
    bool shake;
    bool critical_path;

    uint64_t given; /* a bit for each row of the table */
};

struct option_row {
    struct weft_param value;
    const char *placeholder; /* as in "--seed N"; NULL for a flag */
    const char *automatic;   /* describes a default that is worked out for each run */
    bool unrecorded;         /* left out of run.json, because a repeat must not inherit it */
    bool keeps_results;      /* of a run that finishes, so a sweep may be resumed with another */
    /* Takes the place of value_parse. The text lasts as long as the run. */
    bool (*parse)(struct weft_run *run, const struct option_row *row, const char *text);
};

/* Ends with a row of zeros. */
extern const struct option_row option_rows[];

/* NULL if there is none. An underscore may stand for a dash. */
const struct option_row *options_find(const char *name);

void options_reset(struct options *options);

/* A NULL text restores the default. On false the run has failed. */
bool options_set(struct weft_run *run, const char *name, const char *text);

/* Whether the user set the field at `offset`. */
bool options_given_at(const struct options *options, size_t offset);
#define OPTION_GIVEN(run, field) options_given_at(&(run)->options, offsetof(struct options, field))

#endif
