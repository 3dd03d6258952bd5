/* PHOLD for ROOT-Sim 3's interface. The same source builds against ROOT-Sim and against Weft.
 *
 *     phold_rootsim LPS POPULATION REMOTE LOOKAHEAD UNTIL THREADS [GVT_MICROSECONDS]
 *
 * THREADS is 0 for the serial mode. It prints a line of JSON.
 *
 * ROOT-Sim runs some way past its termination time, so the model sends nothing for UNTIL or later,
 * and both engines do the same work. Each LP counts its events in its state, where only those that
 * commit remain. The timing runs from the last LP_INIT to the first LP_FINI. */
#include <inttypes.h>
#include <math.h>
#include <stdatomic.h>
#include <string.h>
#include <time.h>

#include <ROOT-Sim.h>

enum { HOP = 1 };

struct state {
    uint64_t random, events, checksum;
};

static struct {
    uint64_t lps, population;
    double remote, lookahead, until;
} shape;

/* ROOT-Sim calls LP_INIT and LP_FINI on several threads at once. */
static _Atomic uint64_t started, finished, events, checksum;
static double began, ended;

static double clock_seconds(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* Steele, Lea and Flood's SplitMix64. */
static uint64_t draw_bits(uint64_t *random)
{
    uint64_t bits = *random += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

static double draw_uniform(struct state *state)
{
    return (double)(draw_bits(&state->random) >> 11) * 0x1p-53;
}

static void send_next(struct state *state, lp_id_t to, simtime_t now)
{
    const simtime_t time = now + shape.lookahead - log(1 - draw_uniform(state));
    if (time < shape.until)
        ScheduleNewEvent(to, time, HOP, NULL, 0);
}

static void start(lp_id_t me)
{
    struct state *state = rs_calloc(1, sizeof *state);
    uint64_t seed = me;
    state->random = draw_bits(&seed);
    SetState(state);
    for (uint64_t i = 0; i < shape.population; i++)
        send_next(state, me, 0);
    if (++started == shape.lps)
        began = clock_seconds();
}

static void hop(struct state *state, lp_id_t me, simtime_t now)
{
    uint64_t time_bits = 0;
    memcpy(&time_bits, &now, sizeof now);
    state->events++;
    state->checksum = state->checksum * 1000003 + time_bits;
    const bool is_remote = draw_uniform(state) < shape.remote;
    send_next(state, is_remote ? (draw_bits(&state->random) >> 32) * shape.lps >> 32 : me, now);
}

static void finish(struct state *state)
{
    if (finished++ == 0)
        ended = clock_seconds();
    events += state->events;
    checksum += state->checksum;
    rs_free(state);
}

static void dispatch(lp_id_t me, simtime_t now, unsigned type, const void *payload, unsigned size,
                     void *state)
{
    (void)payload;
    (void)size;
    if (type == HOP)
        hop(state, me, now);
    else if (type == LP_INIT)
        start(me);
    else
        finish(state);
}

static bool never(lp_id_t me, const void *state)
{
    (void)me;
    (void)state;
    return false;
}

static bool read_numbers(int count, char **words, double *numbers)
{
    for (int i = 0; i < count; i++) {
        char *end = NULL;
        numbers[i] = strtod(words[i], &end);
        if (end == words[i] || *end || !(numbers[i] >= 0 && numbers[i] <= UINT32_MAX))
            return false;
    }
    return true;
}

int main(int argc, char **argv)
{
    double numbers[7] = {[6] = 1000};
    if (argc < 7 || argc > 8 || !read_numbers(argc - 1, argv + 1, numbers)) {
        (void)fputs("usage: phold_rootsim LPS POPULATION REMOTE LOOKAHEAD UNTIL THREADS "
                    "[GVT_MICROSECONDS]\n",
                    stderr);
        return 2;
    }
    shape.lps = (uint64_t)numbers[0];
    shape.population = (uint64_t)numbers[1];
    shape.remote = numbers[2];
    shape.lookahead = numbers[3];
    shape.until = numbers[4];
    const struct simulation_configuration configuration = {
        .lps = shape.lps,
        .n_threads = (unsigned)numbers[5],
        .serial = numbers[5] < 1,
        .termination_time = shape.until,
        .gvt_period = (unsigned)numbers[6],
        .log_level = LOG_SILENT,
        .dispatcher = dispatch,
        .committed = never,
    };
    if (RootsimInit(&configuration) != 0 || RootsimRun() != 0)
        return 1;
    printf("{\"committed_events\": %" PRIu64 ", \"checksum\": \"%016" PRIx64
           "\", \"run_seconds\": %.6f, \"events_per_second\": %.0f}\n",
           (uint64_t)events, (uint64_t)checksum, ended - began, (double)events / (ended - began));
    return 0;
}
