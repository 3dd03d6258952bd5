/* The folder of a sweep, locked against other sweeps, runs and reports.
 *
 * It has a sweep.json only while every run has its row and all tables are whole. At other times
 * the manifest is called sweep.json.unfinished. It is written before any other file, so what lies
 * beside it under the names below is the sweep's own. On false or NULL the run has failed. */
#ifndef CLI_SWEEP_STORE_H
#define CLI_SWEEP_STORE_H

#include <stdio.h>

#include "engine/run/folder.h"
#include "engine/run/run.h"

#define JOURNAL_FILE "sweep.journal"
#define RUNS_FILE "runs.csv"
#define SUMMARY_FILE "summary.csv"
#define BANDS_FILE "bands.csv"

struct store {
    struct weft_run *run; /* for its options and its error */
    const char *name;
    int descriptor;
    bool is_resumed;
    bool has_begun; /* so a failure is no longer one of usage */
};

/* Creates the folder if need be, and sees that it is free, has this sweep, or may be replaced. It
 * changes nothing there, but the manifest may inherit from the one that it finds. Call store_close
 * whatever the answer. */
bool store_open(struct store *store, struct weft_run *run, const char *name, cJSON *manifest);
void store_close(struct store *store);

/* Marks the folder as unfinished, and removes what is about to be outdated. */
bool store_begin(struct store *store, const cJSON *manifest);

bool store_end(const struct store *store, const cJSON *manifest, bool is_finished);

/* A file appears all at once: it is written as a draft, one at a time, and then published. That
 * closes it. */
FILE *store_draft(const struct store *store, const char *file);
bool store_publish(const struct store *store, FILE *draft, const char *file);

/* Reports errno, as in "cannot write it". Returns false. */
bool store_refuse(const struct store *store, const char *action, const char *file);

#endif
