#include "engine/bridge/link.h"

#include <sched.h>
#include <stdlib.h>

#include "engine/results/writer.h"
#include "engine/timewarp/throttle.h"

/* MPI hands over a small parcel at once. For a larger one the receiver has to wait for the sender,
 * which in a stretch may be in the middle of a long event. */
enum { SMALL_PARCEL = 4000, LARGE_PARCEL = 256 << 10 };

static const double LONGEST_DELAY = 2e-3;

void link_lock(struct bridge *bridge)
{
    while (atomic_load(&bridge->lock) != HELD_BY_WORKER && !link_try(bridge, HELD_BY_WORKER))
        sched_yield();
}

static void open_crate(struct bridge *bridge, struct peer *peer, size_t bytes)
{
    const size_t usual = bridge->gvt ? SMALL_PARCEL : LARGE_PARCEL;
    peer->size = sizeof(struct label);
    peer->capacity = bytes == 0 || peer->size + bytes > usual ? peer->size + bytes : usual;
    peer->crate = ranks_allocate(bridge->ranks, peer->capacity);
}

static void ship(struct bridge *bridge, uint32_t rank, struct label label)
{
    struct peer *peer = &bridge->peers[rank];
    if (!peer->crate)
        open_crate(bridge, peer, 0);
    label.serial = ++bridge->serial;
    label.round = bridge->round + (bridge->has_reported && !label.parcels);
    label.clock = peer->told = bridge->gvt ? bridge->clock : NAN;
    memcpy(peer->crate, &label, sizeof label);
    bridge->in_flight++;
    ranks_post(bridge->ranks, rank, CHANNEL_KERNEL, peer->crate, peer->size);
    peer->crate = NULL;
    peer->size = peer->capacity = 0;
}

void link_ship(struct bridge *bridge, uint32_t rank)
{
    bridge->peers[rank].parcels++;
    ship(bridge, rank, (struct label){0});
}

void link_ship_report(struct bridge *bridge, uint32_t rank, enum halt halt)
{
    const uint32_t parcels = bridge->peers[rank].parcels + 1;
    bridge->peers[rank].parcels = 0;
    ship(bridge, rank, (struct label){.parcels = parcels, .halt = halt, .least = bridge->least});
}

HOT_INLINE struct event *make_room(struct bridge *bridge, uint32_t rank, size_t bytes)
{
    struct peer *peer = &bridge->peers[rank];
    if (UNLIKELY(peer->size + bytes > peer->capacity)) {
        if (peer->crate)
            link_ship(bridge, rank);
        open_crate(bridge, peer, bytes);
    }
    peer->size += bytes;
    return (struct event *)(peer->crate + peer->size - bytes);
}

void *link_add(struct bridge *bridge, uint32_t rank, enum cargo cargo, uint32_t target, size_t size)
{
    if (size > MAX_PARCEL)
        ranks_abort(bridge->ranks, WEFT_NO_RESOURCES);
    const struct event header = event_as((struct event){.target = target, .type = (uint16_t)cargo},
                                         EVENT_DATA, (uint32_t)size);
    struct event *event = make_room(bridge, rank, event_bytes(&header));
    *event = header;
    return event + 1;
}

HOT_INLINE void translate(const struct bridge *bridge, struct event *event, bool is_leaving)
{
    if (event->type >= TYPE_LAYER && event_kind(event) == EVENT_PLAIN &&
        bridge->plan->layer.translate)
        bridge->plan->layer.translate(event, &(struct translator){&bridge->code, is_leaving});
}

void link_pack_mail(struct bridge *bridge, struct worker *worker)
{
    struct inbox *inboxes = worker->world->inboxes + worker->world->worker_count;
    for (uint32_t rank = 0; rank < bridge->count; rank++) {
        for (struct chunk *chunk = inbox_collect(&inboxes[rank]); chunk;
             chunk = chunk_give(&worker->chunks, chunk)) {
            CHUNK_EACH(event, chunk) {
                struct event *copy = make_room(bridge, rank, event_bytes(event));
                event_copy(copy, event);
                translate(bridge, copy, true);
            }
        }
    }
}

void link_pack_rows(struct bridge *bridge, struct worker *worker)
{
    if (bridge->self == 0)
        return;
    for (struct chunk *chunk = inbox_collect(&worker->world->final_rows); chunk;
         chunk = chunk_give(&worker->chunks, chunk)) {
        CHUNK_EACH(event, chunk) {
            struct event *copy = make_room(bridge, 0, event_bytes(event));
            event_copy(copy, event);
            copy->type = CARGO_KEYED_ROWS; /* which is no part of the key */
        }
    }
}

void link_release_rows(struct bridge *bridge, struct round *round)
{
    inbox_post(&bridge->world->final_rows, event_list_take(&round->rows));
}

static void unload(struct bridge *bridge, struct worker *worker, struct round *round,
                   struct event *cargo)
{
    if (cargo->type == CARGO_NEXT_ROWS) {
        writer_add(bridge->writer, (const char *)(cargo + 1), cargo->size);
    } else if (!worker) {
        return;
    } else if (cargo->type == CARGO_KEYED_ROWS) {
        event_copy(event_list_add(&round->rows, &worker->chunks, event_bytes(cargo)), cargo);
    } else if (cargo->type == CARGO_PART) {
        bridge->take_part(bridge->taker, cargo->target, cargo + 1);
    } else {
        const struct listener *listener = bridge->plan->listeners;
        while (listener->number != cargo->target)
            listener = listener->next;
        worker->event = NULL; /* for the message, should memory run out */
        worker->role = ROLE_INIT;
        listener->hear(worker, listener->data, cargo + 1);
    }
}

HOT_INLINE void deliver(struct bridge *bridge, struct worker *worker, struct event *event)
{
    const uint32_t owner = worker->world->owners[event->target];
    translate(bridge, event, false);
    if (owner == worker->index)
        queue_push(&worker->queue, event);
    else
        event_copy(outbox_add(&bridge->arrivals, owner, *event), event);
}

/* A rank that is sent mail takes the receiver's clock to be back at that mail, until it is told. */
static void read_label(struct bridge *bridge, uint32_t rank, const struct label *label,
                       bool has_mail)
{
    struct peer *peer = &bridge->peers[rank];
    const struct world *world = bridge->world;
    if (has_mail)
        peer->told = NAN;
    if (label->serial > peer->newest && !isnan(label->clock)) {
        peer->newest = label->serial;
        atomic_store_explicit(&world->clocks[world->worker_count + rank].time, label->clock,
                              memory_order_relaxed);
    }
    struct round *round = &bridge->rounds[label->round % OPEN_ROUNDS];
    round->in_flight += (int64_t)label->parcels - 1;
    if (!label->parcels)
        return;
    if (round->reports++ == 0 || event_before(&label->least, &round->least, world->plan.seed))
        round->least = label->least;
    round->halt = label->halt > round->halt ? label->halt : round->halt;
}

static void unpack(struct bridge *bridge, struct worker *worker, struct parcel parcel)
{
    struct label *label = parcel.bytes;
    const char *end = (const char *)parcel.bytes + parcel.size;
    bridge->in_flight--;
    for (struct event *event = (struct event *)(label + 1); (const char *)event < end;
         event = (struct event *)event_after(event)) {
        if (UNLIKELY(event_kind(event) == EVENT_DATA))
            unload(bridge, worker, &bridge->rounds[label->round % OPEN_ROUNDS], event);
        else if (worker)
            deliver(bridge, worker, event);
    }
    if (worker)
        read_label(bridge, parcel.from, label, parcel.size > sizeof *label);
    free(parcel.bytes);
}

static void post_arrivals(struct bridge *bridge)
{
    struct outbox *arrivals = &bridge->arrivals;
    for (uint32_t i = 0; bridge->gvt && i < arrivals->count; i++) {
        const uint32_t to = arrivals->addressed[i];
        throttle_set_back(bridge->world, to,
                          outbox_earliest(arrivals, to, bridge->plan->seed)->time);
    }
    outbox_post(arrivals);
}

/* Most delays are short, and parcels overtake each other. */
static void delay(struct bridge *bridge, struct parcel parcel)
{
    struct delayed *delayed = ranks_allocate(bridge->ranks, sizeof *delayed);
    const double seconds = LONGEST_DELAY * pow(weft_uniform(&bridge->shaker), 24);
    *delayed = (struct delayed){bridge->delayed, parcel, clock_seconds() + seconds};
    bridge->delayed = delayed;
}

static void unpack_delayed(struct bridge *bridge, struct worker *worker)
{
    const double now = bridge->gvt ? clock_seconds() : INFINITY;
    for (struct delayed **link = &bridge->delayed; *link;) {
        struct delayed *delayed = *link;
        if (delayed->due > now) {
            link = &delayed->next;
            continue;
        }
        const struct parcel parcel = delayed->parcel;
        *link = delayed->next;
        free(delayed);
        unpack(bridge, worker, parcel);
    }
}

void link_receive(struct bridge *bridge, struct worker *worker)
{
    if (worker && !bridge->arrivals.batches)
        outbox_init(&bridge->arrivals, &worker->chunks, worker->world->inboxes,
                    worker->world->worker_count);
    if (worker)
        bridge->arrivals.pool = &worker->chunks;
    for (struct parcel parcel; ranks_poll(bridge->ranks, ANY_RANK, CHANNEL_KERNEL, &parcel);) {
        if (bridge->plan->shake && bridge->gvt)
            delay(bridge, parcel);
        else
            unpack(bridge, worker, parcel);
    }
    if (bridge->delayed)
        unpack_delayed(bridge, worker);
    if (worker)
        post_arrivals(bridge);
}
