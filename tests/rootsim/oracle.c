/* A model that uses all of the interface at random, in parallel against the serial mode. */
#include <string.h>

#include <criterion/criterion.h>

#include <weft/random.h>

#include "tests/rootsim/support.h"
#include "tests/support/simulation.h"

enum { LPS = 24, SLOTS = 4, LARGEST = 300, QUOTA = 1200 / SLOWDOWN };

struct state {
    struct weft_random random;
    uint64_t events, checksum;
    struct slots {
        unsigned char *blocks[SLOTS];
        uint32_t sizes[SLOTS];
    } * slots;
};

static const unsigned TYPES[] = {0, 1, 32765, 32766, 32767, 32768, 65533, 65536, UINT_MAX};

static struct {
    uint64_t inits[LPS], events[LPS], checksums[LPS];
} seen;
static bool stops;

static void fold(struct state *state, const unsigned char *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        state->checksum = state->checksum * 1000003 + bytes[i];
}

static void change_slot(struct state *state, uint32_t slot)
{
    struct slots *slots = state->slots;
    const uint32_t size = 1 + weft_index(&state->random, state->events % 2 ? LARGEST : 64);
    if (weft_index(&state->random, 2)) {
        slots->blocks[slot] = rs_realloc(slots->blocks[slot], size);
        for (uint32_t i = slots->sizes[slot]; i < size; i++)
            slots->blocks[slot][i] = (unsigned char)(state->checksum + i);
    } else {
        rs_free(slots->blocks[slot]);
        slots->blocks[slot] = rs_calloc(size, 1);
    }
    slots->sizes[slot] = size;
}

/* Delays are whole numbers from 0, so ties abound. */
static void send_slot(struct state *state, simtime_t now, uint32_t slot)
{
    const lp_id_t to = weft_index(&state->random, LPS);
    const double delay = weft_index(&state->random, 4);
    const unsigned type = TYPES[weft_index(&state->random, sizeof TYPES / sizeof *TYPES)];
    ScheduleNewEvent(to, now + delay, type, state->slots->blocks[slot], state->slots->sizes[slot]);
}

static void start(lp_id_t me)
{
    struct state *state = rs_calloc(1, sizeof *state);
    state->random = weft_random_stream(1, me);
    state->slots = rs_calloc(1, sizeof *state->slots);
    SetState(state);
    send_slot(state, 0, 0);
    send_slot(state, 0, 0);
    seen.inits[me]++;
}

static void finish(lp_id_t me, struct state *state)
{
    for (uint32_t slot = 0; slot < SLOTS; slot++) {
        fold(state, state->slots->blocks[slot], state->slots->sizes[slot]);
        rs_free(state->slots->blocks[slot]);
    }
    seen.events[me] = state->events;
    seen.checksums[me] = state->checksum;
    rs_free(state->slots);
    rs_free(state);
}

static struct state *move_state(struct state *state)
{
    struct state *moved = memcpy(rs_malloc(sizeof *state), state, sizeof *state);
    rs_free(state);
    SetState(moved);
    return moved;
}

static void dispatch(lp_id_t me, simtime_t now, unsigned type, const void *payload, unsigned size,
                     void *current)
{
    struct state *state = current;
    if (type == LP_INIT) {
        start(me);
    } else if (type == LP_FINI) {
        finish(me, state);
    } else {
        if (++state->events % 5 == 0)
            state = move_state(state);
        if (stops && state->events == QUOTA)
            RootsimStop();
        state->checksum += type;
        fold(state, payload, size);
        change_slot(state, weft_index(&state->random, SLOTS));
        send_slot(state, now, weft_index(&state->random, SLOTS));
    }
}

/* True only for a moment, and from the start for LP 0. */
static bool is_at_quota(lp_id_t me, const void *state)
{
    return ((const struct state *)state)->events == (me ? QUOTA : 0);
}

static uint64_t check_counts(struct ending ending)
{
    uint64_t events = 0;
    for (uint32_t id = 0; id < LPS; id++) {
        cr_assert(seen.inits[id] == 1);
        events += seen.events[id];
    }
    cr_assert(json_number(ending.statistics, "committed_events") == (double)events);
    return events;
}

static void compare_with_serial(struct simulation_configuration configuration, const char *reason)
{
    configuration.serial = true;
    const struct ending serial = run_rootsim(configuration, "");
    assert_ended(serial, reason);
    cr_assert_str_eq(json_text(serial.statistics, "kernel"), "sequential");
    cr_assert(check_counts(serial) > LPS * QUOTA / 4);
    const __typeof__(seen) oracle = seen;

    static const char *const OPTIONS[] = {"", "--shake", "--threads=1 --shake", "--threads=5"};
    configuration.serial = false;
    double rollbacks = 0;
    for (size_t i = 0; i < sizeof OPTIONS / sizeof *OPTIONS; i++) {
        memset(&seen, 0, sizeof seen);
        const struct ending ending = run_rootsim(configuration, OPTIONS[i]);
        assert_ended(ending, reason);
        check_counts(ending);
        cr_assert(memcmp(&seen, &oracle, sizeof seen) == 0, "with '%s'", OPTIONS[i]);
        rollbacks += json_number(ending.statistics, "rollbacks");
    }
    cr_assert(rollbacks > 0);
}

TestSuite(rootsim_oracle, .init = enter_scratch);

Test(rootsim_oracle, ends_alike_at_the_termination_time)
{
    struct simulation_configuration configuration = configure(LPS, dispatch);
    configuration.termination_time = QUOTA / 2.0;
    compare_with_serial(configuration, "until");
}

Test(rootsim_oracle, ends_alike_when_every_lp_has_once_agreed)
{
    struct simulation_configuration configuration = configure(LPS, dispatch);
    configuration.committed = is_at_quota;
    compare_with_serial(configuration, "agreed");
    uint64_t least = UINT64_MAX;
    for (uint32_t id = 1; id < LPS; id++)
        least = seen.events[id] < least ? seen.events[id] : least;
    cr_assert(least >= QUOTA && least < QUOTA + 8, "the last LP had %lu events", least);
}

Test(rootsim_oracle, ends_alike_when_an_event_stops_it)
{
    stops = true;
    compare_with_serial(configure(LPS, dispatch), "stopped");
    uint32_t at_quota = 0;
    for (uint32_t id = 0; id < LPS; id++) {
        cr_assert(seen.events[id] <= QUOTA);
        at_quota += seen.events[id] == QUOTA;
    }
    cr_assert(at_quota == 1);
}
