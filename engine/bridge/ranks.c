#include "engine/bridge/ranks.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>

#include <weft/run.h>

#include "scheduler/cores.h"
#include "scheduler/waiting.h"

enum {
    NAP = 200,         /* microseconds; nobody rings for a parcel */
    TINY_PARCEL = 256, /* bytes that need no more of their sender once they are posted */
};

struct ranks {
    struct transport *transport;
    uint32_t on_machine, cores;
    struct roommates roommates;
    struct bell bell;
};

struct seat {
    uint32_t machine;
    cpu_set_t cpus;
};

void ranks_abort(struct ranks *ranks, int status)
{
    ranks->transport->abort(ranks->transport, status);
    abort();
}

void *ranks_allocate(struct ranks *ranks, size_t size)
{
    void *bytes = size <= MAX_PARCEL ? malloc(size + !size) : NULL;
    if (!bytes)
        ranks_abort(ranks, WEFT_NO_RESOURCES);
    return bytes;
}

static void *copy_of(struct ranks *ranks, const void *bytes, size_t size)
{
    char *copy = ranks_allocate(ranks, size + 1);
    if (size)
        memcpy(copy, bytes, size);
    copy[size] = '\0';
    return copy;
}

void ranks_post(struct ranks *ranks, uint32_t to, enum channel channel, void *bytes, size_t size)
{
    ranks->transport->post(ranks->transport, to, channel, bytes, size);
}

void ranks_send(struct ranks *ranks, uint32_t to, enum channel channel, const void *bytes,
                size_t size)
{
    ranks_post(ranks, to, channel, copy_of(ranks, bytes, size), size);
}

static struct waiter waiter_of(struct ranks *ranks)
{
    return (struct waiter){
        .bell = &ranks->bell, .crowded = ranks->roommates.are_crowded, .nap = NAP};
}

void ranks_flush(struct ranks *ranks)
{
    struct waiter waiter = waiter_of(ranks);
    while (ranks->transport->is_sending(ranks->transport))
        wait_a_little(&waiter);
    wait_end(&waiter);
}

bool ranks_poll(struct ranks *ranks, uint32_t from, enum channel channel, struct parcel *parcel)
{
    return ranks->transport->take(ranks->transport, from, channel, parcel);
}

struct parcel ranks_receive(struct ranks *ranks, uint32_t from, enum channel channel)
{
    struct parcel parcel;
    struct waiter waiter = waiter_of(ranks);
    while (!ranks_poll(ranks, from, channel, &parcel))
        wait_a_little(&waiter);
    wait_end(&waiter);
    return parcel;
}

/* In a binomial tree, the children of a place are those at each power of two below its span. */
static uint32_t span_of(uint32_t place, uint32_t count)
{
    uint32_t span = 1;
    while (span < count && !(place & span))
        span *= 2;
    return span;
}

struct parcel ranks_broadcast(struct ranks *ranks, uint32_t root, const void *bytes, size_t size)
{
    const uint32_t count = ranks_count(ranks);
    const uint32_t place = (ranks_self(ranks) + count - root) % count;
    const uint32_t span = span_of(place, count);
    struct parcel parcel =
        place ? ranks_receive(ranks, (root + place - span) % count, CHANNEL_TOGETHER)
              : (struct parcel){root, size, copy_of(ranks, bytes, size)};
    for (uint32_t step = span / 2; step; step /= 2)
        if (place + step < count)
            ranks_send(ranks, (root + place + step) % count, CHANNEL_TOGETHER, parcel.bytes,
                       parcel.size);
    if (parcel.size > TINY_PARCEL)
        ranks_flush(ranks);
    parcel.from = root;
    return parcel;
}

void ranks_merge(struct ranks *ranks, void *value, size_t size, merger *merge, const void *context)
{
    const uint32_t self = ranks_self(ranks);
    const uint32_t span = span_of(self, ranks_count(ranks));
    for (uint32_t step = 1; step < span && self + step < ranks_count(ranks); step *= 2) {
        const struct parcel part = ranks_receive(ranks, self + step, CHANNEL_TOGETHER);
        merge(value, part.bytes, context);
        free(part.bytes);
    }
    if (self)
        ranks_send(ranks, self - span, CHANNEL_TOGETHER, value, size);
    const struct parcel all = ranks_broadcast(ranks, 0, value, size);
    memcpy(value, all.bytes, size);
    free(all.bytes);
}

/* Each core is divided among the ranks that may use it, and a quota among all on the machine. */
static void share_cores(struct ranks *ranks, const struct seat *own, const uint32_t *users)
{
    double cores = 1e-6;
    for (size_t cpu = 0; cpu < CPU_SETSIZE; cpu++)
        cores += CPU_ISSET(cpu, &own->cpus) ? 1.0 / users[cpu] : 0;
    if (cores_available() != (uint32_t)CPU_COUNT(&own->cpus))
        cores = (double)cores_available() / ranks->on_machine;
    ranks->roommates.are_crowded = cores < 1;
    ranks->cores = cores < 1 ? 1 : (uint32_t)cores;
}

static void compare_seats(struct ranks *ranks)
{
    struct seat own = {.machine = ranks->transport->machine};
    uint32_t users[CPU_SETSIZE] = {0};
    sched_getaffinity(0, sizeof own.cpus, &own.cpus);
    for (uint32_t rank = 0; rank < ranks_count(ranks); rank++) {
        const struct parcel parcel = ranks_broadcast(ranks, rank, &own, sizeof own);
        const struct seat *seat = parcel.bytes;
        if (seat->machine == own.machine) {
            const bool is_roommate = CPU_EQUAL(&seat->cpus, &own.cpus);
            ranks->on_machine++;
            ranks->roommates.count += is_roommate;
            ranks->roommates.place += is_roommate && rank < ranks_self(ranks);
            for (size_t cpu = 0; cpu < CPU_SETSIZE; cpu++)
                users[cpu] += CPU_ISSET(cpu, &seat->cpus) != 0;
        }
        free(parcel.bytes);
    }
    share_cores(ranks, &own, users);
}

struct ranks *ranks_over(struct transport *transport)
{
    struct ranks first = {.transport = transport, .roommates.are_crowded = true};
    compare_seats(&first);
    return copy_of(&first, &first, sizeof first);
}

static void merge_nothing(void *into, const void *other, const void *context)
{
    (void)into, (void)other, (void)context;
}

void ranks_leave(struct ranks *ranks)
{
    if (!ranks)
        return;
    char nothing = 0;
    ranks_merge(ranks, &nothing, sizeof nothing, merge_nothing, NULL);
    ranks->transport->close(ranks->transport);
    free(ranks);
}

uint32_t ranks_self(const struct ranks *ranks)
{
    return ranks ? ranks->transport->self : 0;
}

uint32_t ranks_count(const struct ranks *ranks)
{
    return ranks ? ranks->transport->count : 1;
}

uint32_t ranks_on_machine(const struct ranks *ranks)
{
    return ranks ? ranks->on_machine : 1;
}

uint32_t ranks_cores(const struct ranks *ranks)
{
    return ranks ? ranks->cores : cores_available();
}

struct roommates ranks_roommates(const struct ranks *ranks)
{
    return ranks ? ranks->roommates : (struct roommates){.count = 1};
}
