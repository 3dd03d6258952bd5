/* Rank 0 broadcasts whether there is a sweep. Each other rank then sends a greeting, a result for
 * each job that it gets, and last its status. Rank 0 sends jobs, and last an empty parcel. */
#include "cli/sweep/fleet.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/print.h"
#include "scheduler/waiting.h"

struct greeting {
    uint32_t size; /* of the squad; 0 if there is none */
    uint32_t hash;
};

static const double longest_wait = 0.1;

/* Nothing wakes a rank for a parcel. It looks less often, the longer runs take. */
static double nap_since(double heard)
{
    return fmin(fmax((clock_seconds() - heard) / 16, 2e-4), 1e-2);
}

static void greet(struct fleet *fleet, uint32_t rank, uint32_t hash)
{
    const struct parcel parcel = ranks_receive(fleet->ranks, rank, CHANNEL_COMMAND);
    const struct greeting *greeting = parcel.bytes;
    fleet->posts[rank].size = greeting->size;
    if (greeting->size == 0 || greeting->hash != hash)
        run_fail(fleet->design->base, WEFT_BAD_INPUT,
                 "rank %u does not find the same sweep as rank 0; give every rank the same command "
                 "and working directory, with the same model and input files",
                 rank);
    free(parcel.bytes);
}

bool fleet_open(struct fleet *fleet, struct ranks *ranks, const struct design *design,
                uint32_t hash)
{
    *fleet = (struct fleet){.design = design, .ranks = ranks};
    fleet->squad = design ? squad_new(design, ranks) : NULL;
    if (fleet->squad)
        fleet->posts = run_alloc(design->base, ranks_count(ranks) * sizeof *fleet->posts);
    const bool is_on = design && fleet->posts;
    if (ranks)
        free(ranks_broadcast(ranks, 0, &is_on, sizeof is_on).bytes);
    if (!is_on)
        return false;
    fleet->posts[0].size = squad_size(fleet->squad);
    for (uint32_t rank = 1; rank < ranks_count(ranks); rank++)
        greet(fleet, rank, hash);
    return design->base->status == WEFT_OK;
}

static bool is_farewell(struct parcel parcel)
{
    return parcel.size == sizeof(enum weft_status);
}

void fleet_close(struct fleet *fleet)
{
    squad_dismiss(fleet->squad);
    const uint32_t count = fleet->posts ? ranks_count(fleet->ranks) : 0;
    for (uint32_t rank = 1; rank < count; rank++)
        ranks_send(fleet->ranks, rank, CHANNEL_COMMAND, "", 0);
    for (uint32_t rank = 1; rank < count; rank++) {
        while (!fleet->posts[rank].has_left) {
            const struct parcel parcel = ranks_receive(fleet->ranks, rank, CHANNEL_COMMAND);
            fleet->posts[rank].has_left = is_farewell(parcel);
            free(parcel.bytes);
        }
    }
    free(fleet->parcel.bytes);
    *fleet = (struct fleet){0};
}

uint32_t fleet_share(struct fleet *fleet, uint32_t jobs)
{
    const uint32_t count = ranks_count(fleet->ranks);
    uint32_t shared = 0;
    for (uint32_t rank = 0; rank < count; rank++)
        fleet->posts[rank].sharers = 0;
    for (uint32_t before = UINT32_MAX; shared != before;) {
        before = shared;
        for (struct post *post = fleet->posts; post < fleet->posts + count; post++) {
            const bool has_room = shared < jobs && post->sharers < post->size;
            post->sharers += has_room;
            shared += has_room;
        }
    }
    return shared;
}

bool fleet_give(struct fleet *fleet, struct job job)
{
    for (uint32_t rank = 0; rank < ranks_count(fleet->ranks); rank++) {
        struct post *post = &fleet->posts[rank];
        if (post->jobs == post->sharers)
            continue;
        job.sharers = post->sharers;
        if (rank == 0)
            squad_give(fleet->squad, job);
        else
            ranks_send(fleet->ranks, rank, CHANNEL_COMMAND, &job, sizeof job);
        post->jobs++;
        fleet->jobs++;
        return true;
    }
    return false;
}

static struct result *count_in(struct fleet *fleet, uint32_t rank, struct result *result)
{
    if (result) {
        fleet->posts[rank].jobs--;
        fleet->jobs--;
        fleet->heard = clock_seconds();
    }
    return result;
}

static struct result *hear_others(struct fleet *fleet)
{
    struct parcel parcel;
    if (!fleet->ranks || !ranks_poll(fleet->ranks, ANY_RANK, CHANNEL_COMMAND, &parcel))
        return NULL;
    free(fleet->parcel.bytes);
    fleet->parcel = parcel;
    if (!is_farewell(parcel))
        return count_in(fleet, parcel.from, parcel.bytes);
    fleet->posts[parcel.from].has_left = true;
    const enum weft_status status = *(const enum weft_status *)parcel.bytes;
    if (status == WEFT_INTERRUPTED)
        weft_run_interrupt(fleet->design->base);
    else
        run_fail(fleet->design->base, status, "rank %u cannot go on; see its message", parcel.from);
    return NULL;
}

struct result *fleet_await(struct fleet *fleet)
{
    struct result *result = fleet->ranks ? count_in(fleet, 0, squad_await(fleet->squad, 0)) : NULL;
    result = result ? result : hear_others(fleet);
    const double seconds = fleet->ranks ? nap_since(fleet->heard) : longest_wait;
    return result ? result : count_in(fleet, 0, squad_await(fleet->squad, seconds));
}

bool fleet_await_call(struct ranks *ranks)
{
    const struct parcel parcel = ranks_broadcast(ranks, 0, NULL, 0);
    const bool is_on = *(const bool *)parcel.bytes;
    free(parcel.bytes);
    return is_on;
}

/* True if it was sent home, and false if it cannot go on. */
static bool relay(struct ranks *ranks, struct squad *squad, struct weft_run *base)
{
    for (double heard = clock_seconds(); base->status == WEFT_OK;) {
        if (atomic_load(&base->interrupt))
            return run_fail(base, WEFT_INTERRUPTED, "interrupted");
        for (struct parcel parcel; ranks_poll(ranks, 0, CHANNEL_COMMAND, &parcel);) {
            if (parcel.size)
                squad_give(squad, *(const struct job *)parcel.bytes);
            free(parcel.bytes);
            if (!parcel.size)
                return true;
        }
        const struct result *result = squad_await(squad, nap_since(heard));
        if (result) {
            ranks_send(ranks, 0, CHANNEL_COMMAND, result, result_size(result));
            heard = clock_seconds();
        }
    }
    complain("rank %u: %s", ranks_self(ranks), weft_run_error(base));
    return false;
}

void fleet_serve(struct ranks *ranks, const struct design *design, uint32_t hash)
{
    struct squad *squad = design ? squad_new(design, ranks) : NULL;
    const struct greeting greeting = {squad ? squad_size(squad) : 0, hash};
    ranks_send(ranks, 0, CHANNEL_COMMAND, &greeting, sizeof greeting);
    bool is_sent_home = squad && relay(ranks, squad, design->base);
    squad_dismiss(squad);
    const enum weft_status status = squad ? design->base->status : WEFT_BAD_INPUT;
    ranks_send(ranks, 0, CHANNEL_COMMAND, &status, sizeof status);
    while (!is_sent_home) {
        const struct parcel parcel = ranks_receive(ranks, 0, CHANNEL_COMMAND);
        is_sent_home = parcel.size == 0;
        free(parcel.bytes);
    }
    ranks_flush(ranks);
}
