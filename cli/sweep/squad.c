#include "cli/sweep/squad.h"

#include <errno.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "cli/child.h"
#include "engine/run/memory.h"

/* With less for each, most runs would have to be repeated alone. */
enum { LEAST_SHARE = 16 << 20 };

enum seat_state { SEAT_FREE, SEAT_WAITING, SEAT_BUSY };

struct order {
    struct job job;
    struct allowance allowance;
};

struct seat {
    pid_t process; /* 0 if there is none */
    int socket;
    enum seat_state state;
    bool is_alone;
    struct order order;
};

struct squad {
    const struct design *design;
    uint32_t size, threads;
    uint64_t memory, shared_memory; /* for a run that is alone, and for all that are not */
    struct roommates roommates;
    int withheld;
    uint32_t turn; /* of the polls, the one that was heard last */
    struct result *result;
    struct pollfd *polls;
    struct seat seats[];
};

static bool send_all(int socket, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t sent = send(socket, (const char *)bytes + done, size - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR)
            return false;
        done += sent > 0 ? (size_t)sent : 0;
    }
    return true;
}

static bool receive_all(int socket, void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t got = recv(socket, (char *)bytes + done, size - done, 0);
        if (got == 0 || (got < 0 && errno != EINTR))
            return false;
        done += got > 0 ? (size_t)got : 0;
    }
    return true;
}

/* --pin chooses within the affinity mask, so runs at once each need a part of their own. */
static void confine(const cpu_set_t *all, size_t size, uint64_t place, uint64_t places)
{
    cpu_set_t part[8] = {0};
    const uint64_t count = (uint64_t)CPU_COUNT_S(size, all);
    const uint64_t first = place * count / places, end = (place + 1) * count / places;
    for (uint32_t cpu = 0, position = 0; position < count; cpu++) {
        if (!CPU_ISSET_S(cpu, size, all))
            continue;
        if (position == first || (position > first && position < end))
            CPU_SET_S(cpu, size, part);
        position++;
    }
    sched_setaffinity(0, size, part);
}

WEFT_NORETURN static void work(const struct squad *squad, uint32_t seat, int socket)
{
    cpu_set_t all[8];
    const bool pins =
        squad->design->base->options.pin != PIN_NONE && sched_getaffinity(0, sizeof all, all) == 0;
    for (struct order order; receive_all(socket, &order, sizeof order);) {
        if (pins)
            confine(all, sizeof all, (uint64_t)squad->roommates.place * order.job.sharers + seat,
                    (uint64_t)squad->roommates.count * order.job.sharers);
        job_execute(squad->design, order.job, order.allowance, squad->result);
        fflush(stdout);
        if (!send_all(socket, squad->result, result_size(squad->result)))
            break;
    }
    _exit(0);
}

static bool hire(struct squad *squad, struct seat *seat)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return false;
    const pid_t process = child_fork();
    if (process == 0) {
        close(ends[0]);
        if (squad->withheld >= 0)
            close(squad->withheld);
        work(squad, (uint32_t)(seat - squad->seats), ends[1]);
    }
    const int error = errno;
    close(ends[1]);
    if (process < 0)
        close(ends[0]);
    seat->process = process < 0 ? 0 : process;
    seat->socket = ends[0];
    errno = error;
    return process > 0;
}

/* Returns its wait status. A process that has begun to exit keeps the status that it had. */
static int dismiss(struct seat *seat)
{
    if (!seat->process)
        return 0;
    kill(seat->process, SIGKILL);
    const int status = child_reap(seat->process);
    close(seat->socket);
    seat->process = 0;
    return status;
}

static void start(struct squad *squad, struct seat *seat)
{
    if (!seat->process && !hire(squad, seat)) {
        run_fail(squad->design->base, WEFT_NO_RESOURCES,
                 "cannot start a process: %s; raise the limit, or lower --threads",
                 strerror(errno));
        return;
    }
    seat->state = SEAT_BUSY;
    send_all(seat->socket, &seat->order, sizeof seat->order); /* a dead worker shows when heard */
}

static void start_those_due(struct squad *squad)
{
    struct seat *const end = squad->seats + squad->size, *alone = NULL;
    bool is_any_busy = false;
    for (struct seat *seat = squad->seats; seat < end; seat++) {
        is_any_busy |= seat->state == SEAT_BUSY;
        alone = seat->state != SEAT_FREE && seat->is_alone ? seat : alone;
    }
    if (alone && !is_any_busy)
        start(squad, alone);
    for (struct seat *seat = squad->seats; !alone && seat < end; seat++)
        if (seat->state == SEAT_WAITING)
            start(squad, seat);
}

void squad_give(struct squad *squad, struct job job)
{
    uint32_t index = 0;
    while (squad->seats[index].state != SEAT_FREE)
        index++;
    struct seat *seat = &squad->seats[index];
    const uint32_t threads = squad->threads / job.sharers + (index < squad->threads % job.sharers);
    const uint64_t memory = squad->shared_memory / job.sharers;
    seat->order = (struct order){job, {memory ? memory : 1, threads}};
    seat->is_alone = threads == 1 && memory == squad->memory && !seat->process;
    seat->state = SEAT_WAITING;
    start_those_due(squad);
}

static bool receive_result(const struct squad *squad, const struct seat *seat)
{
    struct result *result = squad->result;
    return receive_all(seat->socket, result, sizeof *result) &&
           result_fits(result, squad->design->measure_count) &&
           result->setting == seat->order.job.setting &&
           result->replication == seat->order.job.replication &&
           receive_all(seat->socket, result->values, result_size(result) - sizeof *result);
}

static void record_death(const struct squad *squad, struct seat *seat)
{
    struct message why = {0};
    const bool was_killed = child_explain_end(dismiss(seat), &why) == WEFT_NO_RESOURCES;
    job_fail(squad->design, seat->order.job, was_killed ? ENDED_OUT_OF_MEMORY : ENDED_IN_CRASH,
             why.text, squad->result);
}

/* NULL if the job is to be repeated. */
static struct result *hear(struct squad *squad, struct seat *seat)
{
    if (!receive_result(squad, seat))
        record_death(squad, seat);
    if (squad->result->ending != ENDED_WELL)
        dismiss(seat);
    const bool is_repeated = squad->result->ending == ENDED_OUT_OF_MEMORY && !seat->is_alone;
    seat->state = is_repeated ? SEAT_WAITING : SEAT_FREE;
    if (is_repeated) {
        seat->is_alone = true;
        seat->order.allowance = (struct allowance){squad->memory, 1};
    }
    start_those_due(squad);
    return is_repeated ? NULL : squad->result;
}

/* Busy seats alone are polled, since ppoll refuses more entries than ulimit -n. */
struct result *squad_await(struct squad *squad, double seconds)
{
    nfds_t busy = 0;
    for (const struct seat *seat = squad->seats; seat < squad->seats + squad->size; seat++)
        if (seat->state == SEAT_BUSY)
            squad->polls[busy++] = (struct pollfd){seat->socket, POLLIN, 0};
    const struct timespec timeout = {.tv_nsec = (long)(seconds * 1e9)};
    const int ready = ppoll(squad->polls, busy, &timeout, NULL);
    if (ready < 0 && errno != EINTR)
        run_fail(squad->design->base, WEFT_NO_RESOURCES,
                 "cannot wait for the runs: %s; lower --threads", strerror(errno));
    if (ready <= 0 || busy == 0)
        return NULL;
    do
        squad->turn = squad->turn + 1 < busy ? squad->turn + 1 : 0;
    while (!squad->polls[squad->turn].revents);
    struct seat *seat = squad->seats;
    while (seat->state != SEAT_BUSY || seat->socket != squad->polls[squad->turn].fd)
        seat++;
    return hear(squad, seat);
}

static uint32_t within(uint64_t count, uint32_t most)
{
    return count < 1 ? 1 : count < most ? (uint32_t)count : most;
}

struct squad *squad_new(const struct design *design, const struct ranks *ranks)
{
    struct weft_run *base = design->base;
    const bool is_limited = OPTION_GIVEN(base, memory_limit);
    const uint64_t memory = is_limited ? base->options.memory_limit : memory_default_limit();
    const uint64_t shared_memory = is_limited ? memory : memory / ranks_on_machine(ranks);
    const uint32_t threads = OPTION_GIVEN(base, threads) ? base->options.threads
                                                         : within(ranks_cores(ranks), MAX_WORKERS);
    const uint32_t size = within(shared_memory / LEAST_SHARE, threads);

    struct squad *squad = run_alloc(base, sizeof *squad + size * sizeof *squad->seats);
    struct result *result = run_alloc(base, result_capacity(design->measure_count));
    struct pollfd *polls = run_alloc(base, size * sizeof *polls);
    if (!squad || !result || !polls)
        return NULL;
    *squad = (struct squad){.design = design,
                            .size = size,
                            .threads = threads,
                            .memory = memory,
                            .shared_memory = shared_memory,
                            .roommates = ranks_roommates(ranks),
                            .withheld = -1,
                            .result = result,
                            .polls = polls};
    return squad;
}

void squad_dismiss(struct squad *squad)
{
    for (uint32_t i = 0; squad && i < squad->size; i++)
        dismiss(&squad->seats[i]);
}

uint32_t squad_size(const struct squad *squad)
{
    return squad->size;
}

void squad_withhold(struct squad *squad, int descriptor)
{
    squad->withheld = descriptor;
}
