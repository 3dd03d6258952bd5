/* A small stepped model that each test completes. Its callbacks check what they see with MUST. */
#ifndef TESTS_STEPS_STAGE_H
#define TESTS_STEPS_STAGE_H

#include <math.h>
#include <string.h>

#include <criterion/criterion.h>

#include "tests/support/steps.h"

enum { ANTS, BEES };    /* the breeds of turtles; a bee is an ant with more room */
enum { ROADS, ARROWS }; /* those of links; arrows are directed */

struct ant {
    struct weft_turtle turtle;
    uint64_t name, value;
};

struct road {
    struct weft_link link;
    uint64_t value;
};

struct patch {
    uint64_t name, value;
    double level;
};

struct globals {
    uint64_t value;
};

extern const struct weft_breed LINK_BREEDS[];

struct stage {
    struct weft_space space; /* with the breeds and patches above, unless they are set */
    bool lacks_patches;
    uint32_t ticks; /* 1 unless set */
    const struct weft_measure *measures;
    void (*init)(struct weft_lp *world);
    void (*handle)(struct weft_lp *world, const struct weft_event *event);
    void (*finish)(struct weft_lp *world);
};

/* That of the running model. */
extern struct stage stage;

/* The model lasts until the next call. */
const struct weft_model *model_of_stage(struct stage given);

/* Runs it in every way, and expects success. */
struct result play(struct stage given, uint64_t seed);

/* The same for the sequential kernel alone. */
struct result play_once(struct stage given, uint64_t seed);

/* The rows that the oracle of `play` wrote, each followed by a space. */
const char *logged(void);

#define LOG(world, value) WEFT_ROW(world, 0, value)
#define MUST(world, ...) \
    WEFT_CHECK(world, (__VA_ARGS__), "%s:%d: not %s", __FILE__, __LINE__, #__VA_ARGS__)

/* Geometry, done naively for `stage.space`. An axis is 0, 1 or 2. */

struct spot {
    int64_t at[3];
};

int64_t side(int axis);
bool wraps(int axis);
size_t spot_count(void);
struct spot spot_at(size_t index);
size_t index_of(struct spot spot);
struct spot spot_under(struct weft_vector point);
struct weft_vector middle_of(struct spot spot);

/* False beyond a wall. */
bool shift(struct spot *spot, struct spot by);

/* The shortest way; of two, the positive. */
struct spot way_between(struct spot from, struct spot to);

/* With diagonal steps. */
int64_t steps_between(struct spot from, struct spot to);

/* At most `reach` along each axis that the space has. */
struct spot draw_way(struct weft_random *random, int64_t reach);

/* Tiny, odd or thin, flat or not, with walls on any axes, and of at most `most` patches. */
struct weft_space draw_space(struct weft_random *random, size_t most);

static inline uint64_t mixed(uint64_t a, uint64_t b)
{
    const uint64_t sum = (a ^ a >> 31) * 0x9e3779b97f4a7c15U + b + 1;
    const uint64_t product = (sum ^ sum >> 29) * 0xbf58476d1ce4e5b9U;
    return product ^ product >> 32;
}

static inline uint64_t bits_of(double value)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline uint64_t mixed_with(uint64_t hash, struct weft_vector vector)
{
    return mixed(mixed(mixed(hash, bits_of(vector.x + 0.0)), bits_of(vector.y + 0.0)),
                 bits_of(vector.z + 0.0));
}

/* For the observer. Makes an ant or a bee at that point. */
struct ant *place(int32_t breed, double x, double y, double z);

/* A command that gives a patch its index as its name. */
void name_patch(struct weft_lp *world, void *self);

#endif
