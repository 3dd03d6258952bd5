#include "cli/sweep/crew.h"

#include <errno.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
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

struct crew {
    const struct design *design;
    uint32_t size, threads;
    uint64_t memory, shared_memory; /* for a run that is alone, and for all that are not */
    struct roommates roommates;
    int withheld;
    uint32_t turn; /* the seat that is heard first */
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

WEFT_NORETURN static void work(const struct crew *crew, uint32_t seat, int socket)
{
    cpu_set_t all[8];
    const bool pins =
        crew->design->base->options.pin != PIN_NONE && sched_getaffinity(0, sizeof all, all) == 0;
    for (struct order order; receive_all(socket, &order, sizeof order);) {
        if (pins)
            confine(all, sizeof all, (uint64_t)crew->roommates.place * order.job.sharers + seat,
                    (uint64_t)crew->roommates.count * order.job.sharers);
        job_execute(crew->design, order.job, order.allowance, crew->result);
        fflush(stdout);
        if (!send_all(socket, crew->result, result_size(crew->result)))
            break;
    }
    _exit(0);
}

static bool hire(struct crew *crew, struct seat *seat)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return false;
    const pid_t process = child_fork();
    if (process == 0) {
        close(ends[0]);
        if (crew->withheld >= 0)
            close(crew->withheld);
        work(crew, (uint32_t)(seat - crew->seats), ends[1]);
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
    int status = 0;
    if (!seat->process)
        return status;
    kill(seat->process, SIGKILL);
    while (waitpid(seat->process, &status, 0) < 0 && errno == EINTR)
        ;
    close(seat->socket);
    seat->process = 0;
    return status;
}

static void start(struct crew *crew, struct seat *seat)
{
    if (!seat->process && !hire(crew, seat)) {
        run_fail(crew->design->base, WEFT_NO_RESOURCES,
                 "cannot start a process: %s; raise the limit, or lower --threads",
                 strerror(errno));
        return;
    }
    seat->state = SEAT_BUSY;
    send_all(seat->socket, &seat->order, sizeof seat->order); /* a dead worker shows when heard */
}

static void start_those_due(struct crew *crew)
{
    struct seat *const end = crew->seats + crew->size, *alone = NULL;
    bool is_any_busy = false;
    for (struct seat *seat = crew->seats; seat < end; seat++) {
        is_any_busy |= seat->state == SEAT_BUSY;
        alone = seat->state != SEAT_FREE && seat->is_alone ? seat : alone;
    }
    if (alone && !is_any_busy)
        start(crew, alone);
    for (struct seat *seat = crew->seats; !alone && seat < end; seat++)
        if (seat->state == SEAT_WAITING)
            start(crew, seat);
}

void crew_give(struct crew *crew, struct job job)
{
    uint32_t index = 0;
    while (crew->seats[index].state != SEAT_FREE)
        index++;
    struct seat *seat = &crew->seats[index];
    const uint32_t threads = crew->threads / job.sharers + (index < crew->threads % job.sharers);
    const uint64_t memory = crew->shared_memory / job.sharers;
    seat->order = (struct order){job, {memory ? memory : 1, threads}};
    seat->is_alone = threads == 1 && memory == crew->memory && !seat->process;
    seat->state = SEAT_WAITING;
    start_those_due(crew);
}

static bool receive_result(const struct crew *crew, const struct seat *seat)
{
    struct result *result = crew->result;
    return receive_all(seat->socket, result, sizeof *result) &&
           result_fits(result, crew->design->measure_count) &&
           result->setting == seat->order.job.setting &&
           result->replication == seat->order.job.replication &&
           receive_all(seat->socket, result->values, result_size(result) - sizeof *result);
}

static void record_death(const struct crew *crew, struct seat *seat)
{
    struct message why = {0};
    const bool was_killed = child_explain_end(dismiss(seat), &why) == WEFT_NO_RESOURCES;
    job_fail(crew->design, seat->order.job, was_killed ? ENDED_OUT_OF_MEMORY : ENDED_IN_CRASH,
             why.text, crew->result);
}

/* NULL if the job is to be repeated. */
static struct result *hear(struct crew *crew, struct seat *seat)
{
    if (!receive_result(crew, seat))
        record_death(crew, seat);
    if (crew->result->ending != ENDED_WELL)
        dismiss(seat);
    const bool is_repeated = crew->result->ending == ENDED_OUT_OF_MEMORY && !seat->is_alone;
    seat->state = is_repeated ? SEAT_WAITING : SEAT_FREE;
    if (is_repeated) {
        seat->is_alone = true;
        seat->order.allowance = (struct allowance){crew->memory, 1};
    }
    start_those_due(crew);
    return is_repeated ? NULL : crew->result;
}

struct result *crew_await(struct crew *crew, double seconds)
{
    for (uint32_t i = 0; i < crew->size; i++) {
        const struct seat *seat = &crew->seats[i];
        crew->polls[i] = (struct pollfd){seat->state == SEAT_BUSY ? seat->socket : -1, POLLIN, 0};
    }
    const struct timespec timeout = {.tv_nsec = (long)(seconds * 1e9)};
    if (ppoll(crew->polls, crew->size, &timeout, NULL) <= 0)
        return NULL;
    do
        crew->turn = crew->turn + 1 < crew->size ? crew->turn + 1 : 0;
    while (!crew->polls[crew->turn].revents);
    return hear(crew, &crew->seats[crew->turn]);
}

static uint32_t within(uint64_t count, uint32_t most)
{
    return count < 1 ? 1 : count < most ? (uint32_t)count : most;
}

struct crew *crew_new(const struct design *design, const struct ranks *ranks)
{
    struct weft_run *base = design->base;
    const bool is_limited = OPTION_GIVEN(base, memory_limit);
    const uint64_t memory = is_limited ? base->options.memory_limit : memory_default_limit();
    const uint64_t shared_memory = is_limited ? memory : memory / ranks_on_machine(ranks);
    const uint32_t threads = OPTION_GIVEN(base, threads) ? base->options.threads
                                                         : within(ranks_cores(ranks), MAX_WORKERS);
    const uint32_t size = within(shared_memory / LEAST_SHARE, threads);

    struct crew *crew = run_alloc(base, sizeof *crew + size * sizeof *crew->seats);
    struct result *result = run_alloc(base, result_capacity(design->measure_count));
    struct pollfd *polls = run_alloc(base, size * sizeof *polls);
    if (!crew || !result || !polls)
        return NULL;
    *crew = (struct crew){design,         size,
                          threads,        memory,
                          shared_memory,  ranks_roommates(ranks),
                          .withheld = -1, .result = result,
                          .polls = polls};
    signal(SIGCHLD, SIG_DFL); /* if it came to us ignored, how a worker ended would be lost */
    return crew;
}

void crew_dismiss(struct crew *crew)
{
    for (uint32_t i = 0; crew && i < crew->size; i++)
        dismiss(&crew->seats[i]);
}

uint32_t crew_size(const struct crew *crew)
{
    return crew->size;
}

void crew_withhold(struct crew *crew, int descriptor)
{
    crew->withheld = descriptor;
}
