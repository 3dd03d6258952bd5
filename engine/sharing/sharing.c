/* The functions of weft/sharing.h. */
#include "engine/sharing/sharing.h"

#include <errno.h>

#include <weft/sharing.h>

#include "engine/bridge/deal.h"
#include "engine/forecast/survey.h"
#include "engine/kernel/calls.h"
#include "engine/sharing/journal.h"
#include "engine/sharing/visit.h"
#include "engine/sharing/window.h"

enum { MOST_WINDOWS = 1024 };

static void fail_damaged(void)
{
    weft_fail(&guard_current()->handle,
              "its heap has been overwritten; did a guest use a block after it was freed?");
}

bool sharing_open(struct world *world, bool windows)
{
    const uint32_t lps = world->plan.lps;
    struct sharing *sharing = arena_try_zeroed(&world->arena, sizeof *sharing);
    if (!sharing)
        return false;
    if (!commons_open(&sharing->commons, (size_t)world->budget.limit / 2 * 3,
                      !windows             ? 0
                      : lps < MOST_WINDOWS ? lps
                                           : MOST_WINDOWS,
                      fail_damaged))
        return budget_refused(&world->budget, ENOMEM);
    world->sharing = sharing;
    sharing->visitors =
        arena_try_zeroed(&world->arena, world->worker_count * sizeof(struct visitor));
    for (uint32_t i = 0; sharing->visitors && i < world->worker_count; i++)
        sharing->visitors[i].waiting = INFINITY;
    return sharing->visitors && windows_open(world);
}

void sharing_close(struct world *world)
{
    if (world->sharing)
        commons_close(&world->sharing->commons);
}

/* `weft verify` replays events under the sequential kernel too, on the hosts themselves. */
static bool follows_journal(const struct worker *worker)
{
    return worker->role == ROLE_REPLAY && worker->world->plan.sync != SYNC_SEQUENTIAL;
}

static void tell_examiner(const struct worker *worker, const void *bytes, size_t size,
                          uint32_t guest)
{
    const struct examiner *examiner = worker->world->plan.examiner;
    if (UNLIKELY(examiner) && examiner->reach)
        examiner->reach(bytes, size, guest);
}

/* Only arithmetic decides this, so that every kernel agrees. */
static size_t checked_offset(struct worker *worker, const void *pointer, size_t size,
                             const char *function)
{
    const struct sharing *sharing = worker->world->sharing;
    WEFT_CHECK(&worker->handle, sharing, "%s needs `.shares = true` in the model", function);
    size_t offset = commons_offset(&sharing->commons, pointer);
    if (worker->role == ROLE_SPECULATE)
        journal_note_call(worker, offset);
    else if (follows_journal(worker))
        offset = journal_repeat_call(worker, offset);
    WEFT_CHECK(&worker->handle,
               offset < sharing->commons.size && size <= WEFT_MAX_PAYLOAD &&
                   size <= sharing->commons.size - offset,
               "%s got memory that is not from weft_malloc, or more than 1 GiB; an LP's state "
               "cannot be shared",
               function);
    return offset;
}

void *weft_share(struct weft_lp *lp, const void *pointer, size_t size, uint32_t to)
{
    struct worker *worker = call_begin(lp);
    const size_t offset = checked_offset(worker, pointer, size, "weft_share");
    WEFT_CHECK(lp, to < lp->lps, "shared memory with LP %u, but the LPs are 0 to %u", to,
               lp->lps - 1);
    deal_check_guest(worker, to);
    struct sharing *sharing = worker->world->sharing;
    void *shared = sharing->commons.base + offset;
    tell_examiner(worker, shared, size, to);
    if (sharing->commons.window_count &&
        !(to == lp->id && heap_spans(worker->lp->heap, shared, size)))
        shared = window_admit(sharing, to, offset, size);
    if (worker->role == ROLE_SPECULATE)
        window_catch_up(worker);
    call_end(worker);
    return shared;
}

void *weft_access(struct weft_lp *lp, const void *pointer, size_t size)
{
    struct worker *worker = call_begin(lp);
    const size_t offset = checked_offset(worker, pointer, size, "weft_access");
    const struct commons *commons = &worker->world->sharing->commons;
    char *bytes = commons->base + offset;
    tell_examiner(worker, bytes, size, THIS_CALLBACK);
    if (follows_journal(worker)) {
        bytes = journal_stand_in(worker, bytes, size);
    } else if (worker->role <= ROLE_COMMIT && size && commons_owner(commons, offset) != lp->id) {
        worker->visits++;
        if (worker->role == ROLE_SPECULATE) {
            visit_bytes(worker, offset, size);
            window_catch_up(worker);
        } else if (UNLIKELY(worker->world->survey)) {
            survey_note_visit(worker->world->survey, commons_owner(commons, offset));
        }
    }
    call_end(worker);
    return bytes;
}
