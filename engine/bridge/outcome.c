#include "engine/bridge/outcome.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The ranks that fail do so between the same two meetings, where one process would have gone by
 * LP. An interrupt is the lesser news. */
static bool is_worse(const struct outcome *a, const struct outcome *b)
{
    if (a->status == WEFT_OK || b->status == WEFT_OK)
        return a->status != WEFT_OK;
    if ((a->status == WEFT_INTERRUPTED) != (b->status == WEFT_INTERRUPTED))
        return b->status == WEFT_INTERRUPTED;
    return a->blamed < b->blamed;
}

static void merge_summaries(struct weft_summary *all, const struct weft_summary *part)
{
    all->end_time = fmax(all->end_time, part->end_time);
    all->committed_events += part->committed_events;
    all->processed_events += part->processed_events;
    all->rollbacks += part->rollbacks;
    all->peak_rss_bytes += part->peak_rss_bytes;
    all->workers += part->workers;
    all->cross_state_visits += part->cross_state_visits;
    all->page_faults += part->page_faults;
    all->rebinds += part->rebinds;
}

static void merge(void *into, const void *other, const void *context)
{
    (void)context;
    struct outcome *all = into;
    const struct outcome *part = other;
    if (is_worse(part, all)) {
        all->status = part->status;
        all->blamed = part->blamed;
        memcpy(all->error, part->error, sizeof all->error);
    }
    if (!*all->warning)
        memcpy(all->warning, part->warning, sizeof all->warning);
    for (uint32_t i = 0; i < part->summary.workers && all->summary.workers + i < MAX_WORKERS; i++)
        all->loads[all->summary.workers + i] = part->loads[i];
    merge_summaries(&all->summary, &part->summary);
    all->mean_workers += part->mean_workers;
    all->undone_events += part->undone_events;
    all->balance_seconds = fmax(all->balance_seconds, part->balance_seconds);
}

/* A shortage that no callback is to blame for is the machine's. */
static void name_rank(struct outcome *outcome, uint32_t rank)
{
    if (outcome->status != WEFT_NO_RESOURCES || outcome->blamed || rank == 0)
        return;
    struct message error = {0};
    message_add(&error, "on rank %u, %s", rank, outcome->error);
    (void)snprintf(outcome->error, sizeof outcome->error, "%.*s", ERROR_SIZE - 1, error.text);
}

void outcomes_merge(struct ranks *ranks, struct outcome *outcome, bool is_bystander)
{
    const struct weft_summary own = outcome->summary;
    if (is_bystander)
        outcome->status = WEFT_OK;
    name_rank(outcome, ranks_self(ranks));
    for (uint32_t i = 0; i < own.workers; i++)
        outcome->loads[i].rank = ranks_self(ranks);
    ranks_merge(ranks, outcome, sizeof *outcome, merge, NULL);

    /* These have come from rank 0, and are addresses in its process. */
    outcome->summary.stop_reason = own.stop_reason;
    outcome->summary.kernel = own.kernel;
}
