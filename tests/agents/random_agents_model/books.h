/* What the random agent model expects the layer to hold. */
#ifndef TESTS_AGENTS_RANDOM_AGENTS_MODEL_BOOKS_H
#define TESTS_AGENTS_RANDOM_AGENTS_MODEL_BOOKS_H

#include <math.h>

#include <weft/agents.h>

enum { MOST_LPS = 64, TIMERS = 3, STOPS = 6, KNOWN = 4, LONGEST_DELAY = 3 };

#define EXPECT(here, condition) \
    WEFT_CHECK(here, condition, "%s:%d: %s", __FILE__, __LINE__, #condition)

struct params {
    uint32_t shape, side, radius, crowd, extra, published, groups;
    double instant, grid, changes, quiet;
    bool sharing;
    uint32_t regions;
    uint64_t sees[MOST_LPS]; /* a bit for each region within the radius */
};

/* Bytes that follow from the id come after it. */
struct being {
    uint64_t id, hash, holders, turn;
    int64_t tokens;
    struct weft_handle acquaintance;
    double due[TIMERS], departure, pinned_until, left_at;
    uint32_t set_as[TIMERS], timers_set;
    struct weft_waypoint plan, journey, stops[STOPS];
    uint32_t stop_count, past_count, size;
    uint32_t path[4];
    bool remembers, may_stay, is_leaving, owes_action;
};

struct place {
    uint64_t news[32]; /* the first few are published */
    uint64_t hash, id_sum, turn;
    int64_t tokens, born, letters, residents;
    struct weft_handle known[KNOWN];
};

static inline void fold(uint64_t *hash, uint64_t value)
{
    *hash = ((*hash << 17 | *hash >> 47) ^ value) * 0x9e3779b97f4a7c15 + 1;
}

static inline bool one_in(struct weft_random *random, uint32_t count)
{
    return weft_index(random, count) == 0;
}

static inline bool is_quiet(const struct weft_lp *here)
{
    return here->now >= ((const struct params *)here->params)->quiet;
}

double draw_delay(struct weft_lp *here, struct weft_random *random);

void christen(struct weft_lp *here, struct weft_agent *agent, uint32_t number);
void check_being(struct weft_lp *here, struct weft_agent *agent);

/* Makes a call or two. The agent may be gone afterwards. */
void act(struct weft_lp *here, struct weft_agent *agent);

void on_leaving(struct weft_lp *here, struct weft_agent *agent);
void on_arriving(struct weft_lp *here, struct weft_agent *agent);
void on_undelivered(struct weft_lp *here, weft_call *call, const void *args);

#endif
