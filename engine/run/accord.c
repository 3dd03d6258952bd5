#include "engine/run/accord.h"

#include <stdlib.h>
#include <string.h>

#include <xxhash.h>

#include "engine/bridge/callbacks.h"
#include "engine/bridge/ranks.h"
#include "engine/input/path_list.h"
#include "engine/module/files.h"
#include "engine/results/gauge.h"
#include "engine/run/declaration.h"
#include "engine/run/run.h"
#include "engine/run/value.h"

struct verdict {
    enum weft_status status;
    uint32_t rank;
    struct message error;
};

static void keep_first_failure(void *into, const void *other, const void *context)
{
    (void)context;
    if (((const struct verdict *)into)->status == WEFT_OK)
        memcpy(into, other, sizeof(struct verdict));
}

bool accord_on_status(struct weft_run *run)
{
    if (!run->ranks)
        return run->status == WEFT_OK;
    struct verdict verdict = {run->status, ranks_self(run->ranks), run->error};
    ranks_merge(run->ranks, &verdict, sizeof verdict, keep_first_failure, NULL);
    if (verdict.status != WEFT_OK && verdict.rank == 0)
        run_fail(run, verdict.status, "%s", verdict.error.text);
    else if (verdict.status != WEFT_OK)
        run_fail(run, verdict.status, "on rank %u, %s", verdict.rank, verdict.error.text);
    return verdict.status == WEFT_OK;
}

bool accord_on_choice(const struct weft_run *run, bool choice)
{
    if (!run->ranks)
        return choice;
    const struct parcel parcel = ranks_broadcast(run->ranks, 0, &choice, sizeof choice);
    choice = *(const bool *)parcel.bytes;
    free(parcel.bytes);
    return choice;
}

static uint64_t hash_text(uint64_t hash, const char *text)
{
    return XXH3_64bits_withSeed(text, text ? strlen(text) : 0, hash + 1);
}

static uint64_t hash_file(uint64_t hash, const char *path)
{
    uint64_t own = 0;
    return file_hash(path, &own) ? XXH3_64bits_withSeed(&own, sizeof own, hash) : hash;
}

/* A file may have another path on each machine. */
static uint64_t hash_files(const struct weft_run *run)
{
    uint64_t hash = 0;
    for (const struct weft_param *param = run->model->params; LISTED(param); param++) {
        if (param->kind != WEFT_PARAM_FILE)
            continue;
        hash = hash_text(hash, param->name);
        for (struct path_list list = {.rest = value_text(param, run->params)};
             path_list_next(&list);)
            hash = hash_file(hash, list.path);
    }
    return hash;
}

static uint64_t hash_parameters(const struct weft_run *run)
{
    uint64_t hash = hash_text(0, run->model->name);
    for (const struct weft_param *param = run->model->params; LISTED(param); param++) {
        struct message text = {0};
        if (param->kind != WEFT_PARAM_FILE)
            value_format(param, run->params, &text);
        hash = hash_text(hash, text.text);
    }
    return hash;
}

static uint64_t hash_options(const struct plan *plan)
{
    const double facts[] = {plan->start, plan->until, plan->every, plan_kernel(plan),
                            plan->panel->has_full_maps};
    uint64_t hash = XXH3_64bits_withSeed(facts, sizeof facts, plan->seed);
    for (uint32_t i = 0; i < plan->panel->count; i++)
        hash = hash_text(hash, plan->panel->gauges[i].is_wanted ? "wanted" : "");
    return hash;
}

static uint64_t hash_shape(const struct plan *plan)
{
    const uint64_t facts[] = {plan->lps, plan->state_size, plan->layer.state_size,
                              plan->layer.other_lps, plan->census_count};
    return XXH3_64bits_withSeed(plan->groups.lower, plan->groups.count * sizeof(uint32_t),
                                XXH3_64bits(facts, sizeof facts));
}

static const char *const DIFFERENCES[] = {
    "the model or its parameters differ from rank 0's; give all ranks the same",
    "the options differ from rank 0's; give all ranks the same",
    "the build of Weft or of the model differs from rank 0's; install the same everywhere",
    "the input files differ from rank 0's; put the same ones on every machine",
    "`setup` has made other LPs than on rank 0; let it depend only on parameters, files and seed",
};

bool accord_on_plan(struct weft_run *run, const struct plan *plan)
{
    if (!accord_on_status(run) || !run->ranks)
        return run->status == WEFT_OK;
    const uint64_t hashes[] = {hash_parameters(run),
                               hash_options(plan) + (plan->model == run->twin),
                               code_fingerprint(plan->model), hash_files(run), hash_shape(plan)};
    const struct parcel parcel = ranks_broadcast(run->ranks, 0, hashes, sizeof hashes);
    for (size_t i = 0; i < sizeof hashes / sizeof *hashes; i++)
        if (hashes[i] != ((const uint64_t *)parcel.bytes)[i])
            run_fail(run, WEFT_BAD_INPUT, "%s", DIFFERENCES[i]);
    free(parcel.bytes);
    return accord_on_status(run);
}
