/* The contents of sweep.json: what decides the results, and how far the sweep has got. */
#ifndef CLI_SWEEP_MANIFEST_H
#define CLI_SWEEP_MANIFEST_H

#include <cjson/cJSON.h>

#include "cli/sweep/design.h"

/* Of the whole folder: the manifest, the journal and the seeds. */
enum { SWEEP_FORMAT = 1 };

struct journal;

/* What is known before any run, with a hash of each input file. For cJSON_Delete. On NULL the
 * design's base has failed. */
cJSON *manifest_new(const struct design *design);

/* Adds the notes, with one for each input that has changed meanwhile, and the outcome of the first
 * `rows` runs. On false the base has failed. */
bool manifest_end(cJSON *manifest, const struct journal *journal, uint32_t rows);

/* Whether the two could give different results for one run. If so, `how` says in what. */
bool manifest_differs(const cJSON *earlier, const cJSON *manifest, struct message *how);

/* For a sweep that is resumed. It keeps the version that began it, so that a mixture is noted
 * however often it is resumed. On false the base has failed. */
bool manifest_inherit(cJSON *manifest, const cJSON *earlier, struct weft_run *base);

/* The same for sweeps that do not differ. It names the usual folder, so it can never change. */
uint32_t manifest_hash(const cJSON *manifest);

#endif
