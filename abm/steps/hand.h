/* A thread's part in a stepped run: whom it is acting for, what that agent may do, and memory of
 * its own. Each thread uses only its own hand, but the leader may use all of them between jobs. */
#ifndef ABM_STEPS_HAND_H
#define ABM_STEPS_HAND_H

#include "abm/steps/space.h"
#include "engine/kernel/calls.h"
#include "engine/kernel/fail.h"
#include "engine/results/exact_sum.h"

enum mode {
    MODE_OBSERVER, /* in no ask; it only reads if its worker's role says so */
    MODE_ANYWHERE, /* these two are atomic asks */
    MODE_NEAR,
    MODE_DRAFT,
    MODE_LOOK, /* a test or a reporter */
    MODE_HOOK,
};

enum { MAX_NESTING = 32, CACHED_STEPS = 8 };

/* Room for the members of one set. */
struct shelf {
    struct weft_members_ members;
    uintptr_t *places;
    double *dx, *dy, *dz;
    size_t capacity, offset_capacity;
};

/* What a unit of a job leaves for the leader, who takes it in order of unit. */
enum note_kind { NOTE_TURTLE, NOTE_LINK, NOTE_ROWS, NOTE_TURN };

struct note {
    struct note *next;
    enum note_kind kind;
    size_t size; /* of the bytes that follow */
};

/* The values that weft_of has seen. All zeros is none. */
struct gleaning {
    uint64_t count;
    struct exact_sum sum;
    struct extreme {
        double value;
        uint64_t lot;
        void *agent;
    } lowest, highest;
};

/* Memory that is given back all at once. */
struct pouch {
    struct block *blocks, *spare_blocks;
    char *cursor, *end;
};

struct hand {
    OWN_LINE struct space *space;
    struct worker *worker;
    enum mode mode;
    uint32_t depth; /* shelves in use */

    void *self;                /* NULL for the observer */
    const struct stock *stock; /* of `self` */
    const void *myself;        /* of the test or reporter that is running */
    const void *subject;       /* the agent that it was given, unless that is `self` */
    struct weft_random random;
    bool is_confined; /* to the patches within `reach` of `origin` */
    int64_t reach;
    struct cell origin;

    uint32_t unit, units;
    uint64_t hatched, most_hatched; /* in this unit, and in any of this job */
    uint64_t unsettled_herds, unsettled_links;
    struct note *first_note, **last_note;

    struct pouch notes;  /* and new agents: emptied when the space has settled */
    struct pouch guests; /* emptied once no herd is loose either */
    void *scratch;
    size_t scratch_size;
    struct gleaning gleaning;
    struct shelf stencils[CACHED_STEPS]; /* the patches around one that is far from any edge */
    struct shelf shelves[MAX_NESTING];
};

/* NULL outside a stepped run. This model of thread storage costs no call. */
extern _Thread_local struct hand *this_hand __attribute__((tls_model("initial-exec")));

/* For the functions of the API, which a hook may not call. */
HOT_INLINE struct hand *hand_for(const char *function)
{
    struct hand *hand = this_hand;
    if (UNLIKELY(!hand))
        fail_for_good("%s belongs in the callbacks of a model whose `setup` has called "
                      "weft_setup_space",
                      function);
    if (UNLIKELY(hand->mode == MODE_HOOK))
        fail_for_good("%s does not belong in `leave` or `arrive`, where the space is being sorted",
                      function);
    return hand;
}

#define HAND_CHECK(hand, condition, ...) \
    WEFT_CHECK(&(hand)->worker->handle, LIKELY(condition), __VA_ARGS__)

/* Whether nobody else is acting, so that any change can be made at once. */
HOT_INLINE bool hand_is_alone(const struct hand *hand)
{
    return hand->mode <= MODE_ANYWHERE;
}

/* Fails in a callback that only reads. */
HOT_INLINE void hand_check_may_change(const struct hand *hand, const char *function)
{
    HAND_CHECK(hand,
               hand->mode == MODE_OBSERVER ? hand->worker->role <= ROLE_REPLAY
                                           : hand->mode != MODE_LOOK,
               "%s changes the world, but this callback only reads", function);
}

/* Around the tests or the reporter of a set that the hand has gathered itself. The caller sets
 * `subject` for each member. */
struct glance {
    enum mode mode;
    const void *myself, *subject;
};

static inline struct glance hand_begin_glance(struct hand *hand, const struct weft_set *set)
{
    const struct glance before = {hand->mode, hand->myself, hand->subject};
    hand->mode = MODE_LOOK;
    hand->myself = set->centre ? set->centre : hand->subject ? hand->subject : hand->self;
    return before;
}

static inline void hand_end_glance(struct hand *hand, struct glance before)
{
    hand->mode = before.mode;
    hand->myself = before.myself;
    hand->subject = before.subject;
}

/* The hand of the observer, who is about to work on the whole space. */
struct hand *hand_of_observer(const char *function, bool changes);

__attribute__((cold)) WEFT_NORETURN void hand_fail_reach(const struct hand *hand, int64_t steps,
                                                         const char *function);

HOT_INLINE bool hand_is_at(const struct hand *hand, struct cell cell)
{
    return !((cell.x ^ hand->origin.x) | (cell.y ^ hand->origin.y) | (cell.z ^ hand->origin.z));
}

int64_t hand_steps_to(const struct hand *hand, struct cell cell);

/* Fails unless the patches within `steps` of `cell` are the agent's to use. */
HOT_INLINE void hand_check_reach(const struct hand *hand, struct cell cell, int64_t steps,
                                 const char *function)
{
    if (!hand->is_confined)
        return;
    if (!hand_is_at(hand, cell))
        steps += hand_steps_to(hand, cell);
    if (UNLIKELY(steps > hand->reach))
        hand_fail_reach(hand, steps, function);
}

/* For what no limited reach covers. */
void hand_check_unconfined(const struct hand *hand, const char *what);

/* The number's term in a sequence of random words, by Wang Yi's wyrand. */
HOT_INLINE uint64_t word_of(uint64_t key, uint64_t number)
{
    const uint64_t state = key + number * 0x2d358dccaa6c78a5U;
    const __uint128_t product = (__uint128_t)state * (state ^ 0x8bb84b93962eacc9U);
    return (uint64_t)(product >> 64) ^ (uint64_t)product;
}

/* Unrelated for any two numbers, and far cheaper than weft_random_stream. */
HOT_INLINE struct weft_random stream_of(uint64_t key, uint64_t number)
{
    const uint64_t a = word_of(key, number);
    const uint64_t b = a * 0xd1342543de82ef95U;
    return (struct weft_random){a, (b << 32 | b >> 32) ^ (key | 1)};
}

/* Each of 0 to count - 1, equally likely to within count / 2^64. */
HOT_INLINE size_t draw_below(struct weft_random *random, size_t count)
{
    return (size_t)((__uint128_t)weft_random_bits(random) * count >> 64);
}

/* Before a callback for an agent. `who` tells it from the others of its kind. The count shows the
 * monitor that the thread is not stuck, and orders nothing. */
HOT_INLINE void hand_take_turn(struct hand *hand, void *agent, uint64_t key, uint64_t who)
{
    struct worker *worker = hand->worker;
    hand->self = agent;
    hand->random = stream_of(key, who);
    atomic_store_explicit(&worker->callbacks,
                          atomic_load_explicit(&worker->callbacks, memory_order_relaxed) + 1,
                          memory_order_relaxed);
}

HOT_INLINE uint64_t stock_who(const struct stock *stock, const void *agent, size_t index)
{
    if (stock->kind == WEFT_TURTLES_)
        return ((const struct weft_turtle *)agent)->id;
    return (uint64_t)stock->breed << 32 | index;
}

/* Memory. At the limit these leave the callback. */

/* Keeps the first `kept` bytes. */
void *hand_resize(struct hand *hand, void *block, size_t size, size_t kept, size_t new_size);

void hand_free(struct hand *hand, void *block, size_t size);

/* Makes room for `count` items in an array of `*capacity`, and keeps those that it had. */
void *hand_grow(struct hand *hand, void *items, size_t *capacity, size_t count, size_t item_size);

/* Lasts until the next call. */
void *hand_scratch(struct hand *hand, size_t size);

void *hand_borrow(struct hand *hand, struct pouch *pouch, size_t size);
void hand_give_back(struct hand *hand, struct pouch *pouch);

/* Returns room for the note's bytes. */
void *hand_note(struct hand *hand, enum note_kind kind, size_t size);

#endif
