#include "engine/bridge/bridge.h"

#include <stdlib.h>
#include <time.h>

#include "engine/bridge/link.h"
#include "engine/bridge/outcome.h"
#include "engine/kernel/blame.h"
#include "engine/kernel/jobs.h"
#include "engine/kernel/worker.h"
#include "engine/results/writer.h"

/* What each rank brings to a meeting, and what all take from it. */
struct minutes {
    struct standing standing;
    struct event second;
    uint32_t floor;
    bool has_failed;
    uint64_t processed;
    int64_t in_flight;
    double now, value;
};

struct bridge *bridge_open(const struct plan *plan, struct outcome *outcome)
{
    if (!plan->ranks)
        return NULL;
    struct bridge *bridge = aligned_alloc(_Alignof(struct bridge), sizeof *bridge);
    struct peer *peers = calloc(ranks_count(plan->ranks), sizeof *peers);
    if (!bridge || !peers)
        ranks_abort(plan->ranks, WEFT_NO_RESOURCES);
    *bridge = (struct bridge){
        .ranks = plan->ranks,
        .self = ranks_self(plan->ranks),
        .count = ranks_count(plan->ranks),
        .outcome = outcome,
        .plan = plan,
        .peers = peers,
        .shaker = weft_random_stream(~plan->seed, MAX_WORKERS + ranks_self(plan->ranks)),
    };
    code_map_make(&bridge->code, plan->model);
    return bridge;
}

static void merge_minutes(void *into, const void *other, const void *plan)
{
    const uint64_t seed = ((const struct plan *)plan)->seed;
    struct minutes *all = into;
    const struct minutes *part = other;
    const struct event *later = &part->standing.next;
    const struct event first = all->standing.next;
    if (event_before(later, &first, seed)) {
        all->standing.next = *later;
        all->floor = part->floor;
        all->second = part->second;
        later = &first;
    }
    if (event_before(later, &all->second, seed))
        all->second = *later;

    all->standing.is_stopped |= part->standing.is_stopped;
    all->standing.is_interrupted |= part->standing.is_interrupted;
    all->standing.committed += part->standing.committed;
    if (part->standing.room < all->standing.room)
        all->standing.room = part->standing.room;
    all->has_failed |= part->has_failed;
    all->processed += part->processed;
    all->in_flight += part->in_flight;
    all->now = fmax(all->now, part->now);
    all->value = fmax(all->value, part->value);
}

/* Notices may be dropped on the way to the earliest event, so only a conference looks for it. */
static struct standing own_standing(struct world *world, bool confers)
{
    struct standing standing = {
        .next = EVENT_NEVER,
        .is_stopped = atomic_load_explicit(&world->stop_requested, memory_order_relaxed),
        .is_interrupted = world_interrupted(world),
        .room = budget_room(&world->budget) / world->worker_count,
    };
    for (uint32_t i = 0; i < world->thread_count; i++) {
        standing.committed += worker_committed(&world->workers[i]);
        if (confers && world->bridge)
            worker_collect_mail(&world->workers[i]);
    }
    const struct event *next = NULL;
    if (confers && world_earliest(world, &next))
        standing.next = *next;
    return standing;
}

/* The others may be in a stretch, or in a callback that never returns. Their monitors hear this. */
static void raise_alarm(struct bridge *bridge)
{
    const uint32_t lp = bridge->outcome->blamed - (bridge->outcome->blamed > 0);
    for (uint32_t rank = 0; rank < bridge->count; rank++)
        if (rank != bridge->self)
            ranks_send(bridge->ranks, rank, CHANNEL_ALARM, &lp, sizeof lp);
    bridge->in_flight += bridge->count - 1;
}

/* The lowest LP that has failed, or UINT32_MAX. */
static uint32_t hear_alarms(struct bridge *bridge)
{
    uint32_t lowest = UINT32_MAX;
    for (struct parcel parcel; ranks_poll(bridge->ranks, ANY_RANK, CHANNEL_ALARM, &parcel);) {
        const uint32_t lp = *(const uint32_t *)parcel.bytes;
        lowest = lp < lowest ? lp : lowest;
        bridge->in_flight--;
        free(parcel.bytes);
    }
    return lowest;
}

void bridge_listen(struct world *world)
{
    struct bridge *bridge = world->bridge;
    if (!bridge || !link_try(bridge, HELD_BY_MONITOR))
        return;
    const uint32_t lp = hear_alarms(bridge);
    link_unlock(bridge);
    if (lp == UINT32_MAX)
        return;
    world_note_failed_lp(world, lp);
    atomic_store_explicit(&bridge->is_alarmed, true, memory_order_relaxed);
}

static void send_all(struct bridge *bridge, struct worker *leader)
{
    if (leader) {
        outbox_post(&leader->outbox);
        link_pack_mail(bridge, leader);
    }
    if (bridge->plan->shake && weft_index(&bridge->shaker, 64) == 0)
        nanosleep(&(struct timespec){.tv_nsec = weft_index(&bridge->shaker, 200000)}, NULL);
    for (uint32_t rank = 0; rank < bridge->count; rank++)
        if (bridge->peers[rank].crate)
            link_ship(bridge, rank);
}

static struct minutes own_minutes(struct bridge *bridge, bool confers, double value)
{
    struct minutes minutes = {
        .standing.next = EVENT_NEVER,
        .second = EVENT_NEVER,
        .floor = bridge->self,
        .has_failed = bridge->outcome->status != WEFT_OK,
        .in_flight = bridge->in_flight,
        .value = value,
    };
    struct world *world = bridge->world;
    if (!world || minutes.has_failed)
        return minutes;
    minutes.standing = own_standing(world, confers);
    minutes.now = world->now;
    for (uint32_t i = 0; i < world->worker_count; i++)
        minutes.processed += world->workers[i].processed;
    return minutes;
}

/* Nobody sends during a meeting, so once the counts add up to zero, all parcels have come. Rows go
 * to the files first, since a rank that has died never comes. */
static struct minutes hold_meeting(struct bridge *bridge, bool confers, double value)
{
    link_lock(bridge);
    const bool is_sound = bridge->outcome->status == WEFT_OK;
    struct worker *leader = bridge->world && is_sound ? bridge->world->workers : NULL;
    bridge->gvt = NULL;
    bridge->has_floor = false;
    send_all(bridge, leader);
    if (!is_sound)
        raise_alarm(bridge);
    struct minutes minutes;
    do {
        link_receive(bridge, leader);
        hear_alarms(bridge);
        writer_flush(bridge->writer);
        minutes = own_minutes(bridge, confers, value);
        ranks_merge(bridge->ranks, &minutes, sizeof minutes, merge_minutes, bridge->plan);
        leader = minutes.has_failed ? NULL : leader;
    } while (minutes.in_flight != 0);
    link_unlock(bridge);

    bridge->has_ended = minutes.has_failed;
    bridge->is_bystander = minutes.has_failed && bridge->outcome->status == WEFT_OK;
    if (bridge->is_bystander)
        outcome_fail(bridge->outcome, WEFT_MODEL_FAILED, "another rank has failed");
    return minutes;
}

static bool meet(struct world *world, bool confers, double *value)
{
    struct bridge *bridge = world->bridge;
    if (!bridge) {
        world->standing = own_standing(world, confers);
        return world->outcome->status == WEFT_OK;
    }
    if (bridge->has_ended)
        return false;
    bridge->world = world;
    const struct minutes minutes = hold_meeting(bridge, confers, *value);
    if (minutes.has_failed)
        return false;
    world->standing = minutes.standing;
    world->now = minutes.now;
    bridge->floor = minutes.floor;
    bridge->second = minutes.second;
    bridge->processed = minutes.processed;
    *value = minutes.value;
    return true;
}

bool bridge_meet(struct world *world)
{
    return meet(world, false, &(double){0});
}

bool bridge_agree(struct world *world, double *value)
{
    return meet(world, false, value);
}

bool bridge_confer(struct world *world)
{
    return meet(world, true, &(double){0});
}

static void *add_cargo(struct bridge *bridge, uint32_t rank, enum cargo cargo, uint32_t target,
                       size_t size)
{
    link_lock(bridge);
    void *space = link_add(bridge, rank, cargo, target, size);
    link_unlock(bridge);
    return space;
}

void *bridge_part(struct world *world, uint32_t index, size_t size)
{
    return add_cargo(world->bridge, 0, CARGO_PART, index, size);
}

bool bridge_gather(struct world *world, part_taker *take, void *context)
{
    if (world->bridge) {
        world->bridge->take_part = take;
        world->bridge->taker = context;
    }
    return bridge_meet(world);
}

bool bridge_write_rows(struct world *world)
{
    struct bridge *bridge = world->bridge;
    if (!bridge)
        return rows_write_final(world->workers);
    link_lock(bridge);
    link_pack_rows(bridge, world->workers);
    link_unlock(bridge);
    if (!bridge_meet(world))
        return false;
    for (uint32_t i = 0; i < OPEN_ROUNDS; i++)
        link_release_rows(bridge, &bridge->rounds[i]);
    return rows_write_final(world->workers);
}

void *bridge_news_for(struct world *world, uint32_t id, const struct listener *listener,
                      size_t size)
{
    const uint32_t rank = world->owners[id] - world->worker_count;
    return add_cargo(world->bridge, rank, CARGO_NEWS, listener->number, size);
}

void bridge_tell_all(struct world *world, const struct listener *listener, const void *news,
                     size_t size)
{
    for (uint32_t rank = 0; world->bridge && rank < world->bridge->count; rank++)
        if (rank != world->rank)
            memcpy(add_cargo(world->bridge, rank, CARGO_NEWS, listener->number, size), news, size);
}

/* Rank 0 makes the rows of the samples, and the others' are dropped here. */
static void forward_rows(void *context, const char *rows, size_t size)
{
    struct bridge *bridge = context;
    bridge->floor_bytes += size;
    if (bridge->has_floor && size)
        memcpy(add_cargo(bridge, 0, CARGO_NEXT_ROWS, 0, size), rows, size);
}

void bridge_take_writer(struct bridge *bridge, struct writer *writer)
{
    if (!bridge)
        return;
    bridge->writer = writer;
    if (writer && bridge->self != 0)
        writer_divert(writer, forward_rows, bridge);
}

void bridge_close(struct bridge *bridge)
{
    if (!bridge)
        return;
    bridge->world = NULL;
    if (!bridge->has_ended)
        hold_meeting(bridge, false, 0);
    outcomes_merge(bridge->ranks, bridge->outcome, bridge->is_bystander);
    for (uint32_t rank = 0; rank < bridge->count; rank++)
        free(bridge->peers[rank].crate);
    free(bridge->peers);
    free(bridge);
}
