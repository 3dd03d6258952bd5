/* Stepped models: turtles, patches and links in a space of two or three dimensions.
 *
 * A model calls weft_setup_space. It then has one LP, the observer, whose state holds the globals.
 * Its `init` makes the turtles, and its `step` runs for each tick, which adds 1 to `world->now`.
 * Both give work to sets of agents, which Weft spreads over the threads:
 *
 *  - weft_ask is a read phase. All agents act at once. Each sees the world as it was when the ask
 *    began, and may change only itself.
 *  - weft_ask_atomic is a write phase. Agents act one at a time, and each may change whatever is
 *    within the reach that the ask declares.
 *
 * The observer itself may change anything, except in measures and `finish`. An agent is a pointer
 * to a struct of the model's. It is good until an ask or weft_create begins or ends, or the
 * observer's callback returns. In a command, `world->random` is the agent's own stream.
 * docs/steps.md is the guide. */
#ifndef WEFT_STEPS_H
#define WEFT_STEPS_H

#include <weft/detail/sets.h>
#include <weft/weft.h>

/* The patch (i, j, k) covers the points from there up to (i + 1, j + 1, k + 1). */
struct weft_vector {
    double x, y, z;
};

/* The first member of a turtle's struct. Only the two angles may be assigned. */
struct weft_turtle {
    bool is_dead;
    uint8_t breed;
    uint16_t partition_;
    uint32_t node_;
    uint64_t id;    /* unique in the run, and never 0 */
    double x, y, z; /* z is 0 in a flat space */
    double heading; /* degrees clockwise from the direction of y */
    double pitch;   /* degrees toward z; a flat space ignores it */
};

/* The first member of a link's struct. Only to read. */
struct weft_link {
    bool is_dead;
    uint8_t breed;
    uint16_t mark_;
    uint32_t from_node_, to_node_;
    uint64_t from, to; /* the ids of its turtles; `from` is the lower unless it is directed */
};

typedef void weft_command(struct weft_lp *world, void *self);

/* These two only read. */
typedef bool weft_test(struct weft_lp *world, const void *agent);
typedef double weft_reporter(struct weft_lp *world, const void *agent);

/* ---- Setting up */

enum { WEFT_WRAP_X = 1, WEFT_WRAP_Y = 2, WEFT_WRAP_Z = 4, WEFT_TORUS = 7 };

/* A model refers to a breed by its position in the list. */
struct weft_breed {
    const char *name;
    size_t size;      /* of its struct, which needs an alignment of at most 8 */
    bool is_directed; /* for links */
};

/* A band of whole rows, which one thread at a time writes. The space alone decides the bands. */
struct weft_partition {
    uint32_t number, first_row, rows;
    void *data; /* `partition_size` bytes, zero at first */
};

typedef void weft_crossing(struct weft_lp *world, void *turtle,
                           const struct weft_partition *partition);

/* All but the first two and `step` may be left out. Lists end with an entry of zeros. */
struct weft_space {
    uint32_t width, height, depth; /* in patches; flat unless the depth is above 1 */
    uint32_t wraps;                /* WEFT_TORUS, or some of its parts; otherwise there are walls */
    size_t patch_size;             /* without it there are no patches, and any area costs nothing */
    const struct weft_breed *breeds, *link_breeds;
    void (*step)(struct weft_lp *world);

    double radius; /* that turtles usually search; it sets the partitions, and so orders */
    bool finds;    /* the model calls weft_find; implied by links */

    /* After an ask, for each turtle that has ended up in another partition, was born or has died.
     * They hear of the observer's own changes before its next ask, or when its callback returns.
     * They may change the turtle's own variables and the partition's data, and read nothing else
     * but the globals. */
    weft_crossing *leave, *arrive;
    size_t partition_size;
};

/* Makes the model a stepped model. `setup->duration` is the number of ticks. */
WEFT_API void weft_setup_space(struct weft_setup *setup, const struct weft_space *space);

/* NULL past the last. Not for an atomic ask of limited reach. */
WEFT_API const struct weft_partition *weft_partition_at(uint32_t number);

/* ---- Sets. A set is a description, whose members are found each time that it is used. */

enum { WEFT_ALL = -1 }; /* in place of a breed */
enum weft_way { WEFT_OUT = 1, WEFT_IN = 2, WEFT_BOTH = 3 };

WEFT_SET_ weft_turtles(int32_t breed);
WEFT_SET_ weft_patches(void);
WEFT_SET_ weft_links(int32_t breed);

/* Those that pass the test. A set may have three. */
WEFT_SET_ weft_with(struct weft_set set, weft_test *test);

/* So many at random, in random order; all of them if there are fewer. */
WEFT_SET_ weft_n_of(struct weft_set set, uint32_t count);

/* One of the next six may narrow a set, before weft_n_of does. `centre` is a turtle, which may be
 * made up, or a patch. It is never a member itself. However small a torus is, nobody is a member
 * twice. */

/* On the centre's patch. */
WEFT_SET_ weft_here(struct weft_set set, const void *centre);

/* On the other patches within so many steps: 8 for one step, or 26 in three dimensions. Patches
 * come in order of their offsets in y, then z, then x. */
WEFT_SET_ weft_neighbours(struct weft_set set, const void *centre, uint32_t steps);

/* The same without diagonal steps: 4, or 6. */
WEFT_SET_ weft_neighbours4(struct weft_set set, const void *centre, uint32_t steps);

/* At most that far away. A patch counts as its middle. */
WEFT_SET_ weft_in_radius(struct weft_set set, const void *centre, double radius);

/* The links that leave or reach a turtle, and the turtles at their other ends. An undirected link
 * goes both ways. */
WEFT_SET_ weft_my_links(struct weft_set links, const void *turtle, enum weft_way way);
WEFT_SET_ weft_linked(struct weft_set turtles, const void *turtle, int32_t link_breed,
                      enum weft_way way);

/* ---- Using a set */

/* For the observer. `self` is a draft, which takes the agent's place when all have acted. Moves,
 * births, deaths and new links take effect then too. */
WEFT_API void weft_ask(struct weft_set set, weft_command *command);

#define WEFT_ANYWHERE UINT32_MAX

/* For the observer. The order depends on the seed alone, and each agent sees all that those before
 * it did. One that has died gets no turn, nor does one that is born meanwhile.
 *
 * An agent may use the patches within `reach` steps of where its turn finds it, and the turtles on
 * them. A reach of WEFT_ANYWHERE runs on one thread, and also allows links and writing globals. */
WEFT_API void weft_ask_atomic(struct weft_set set, uint32_t reach, weft_command *command);

WEFT_SET_FUNCTION_ uint64_t weft_count(struct weft_set set);

/* Each member is equally likely. NULL if there is none. */
WEFT_SET_FUNCTION_ void *weft_one_of(struct weft_set set);

/* NaN is no value. Without any, the sum is 0, the next three are NaN and the last two NULL. */
struct weft_totals {
    uint64_t count;
    double sum, mean, minimum, maximum;
    void *lowest, *highest; /* the agents with those two values; ties go by lot */
};

/* The sum is exact and rounded once. */
WEFT_API struct weft_totals weft_of(struct weft_set set, weft_reporter *reporter);

/* In a test or a reporter: the centre of its set or, for a set without one, the agent whose
 * command, test or reporter uses it. NULL if that is the observer. */
WEFT_API const void *weft_myself(void);

/* WEFT_FOR(weft_here(weft_turtles(SHEEP), self), struct sheep *sheep) { ... }
 *
 * The order is the same in every run, but only weft_n_of makes it random. The members are found
 * before the first round, and it skips those that die meanwhile. */
#define WEFT_FOR(set, declaration) WEFT_FOR_(set, declaration, 0, weft_no_offset_)

/* WEFT_FOR_NEAR(weft_in_radius(birds, self, 10), const struct bird *other, away) { ... }
 *
 * It also declares the vector `away`, from the centre to the member by the shortest way. In the
 * sets that go by steps, that is from patch to patch. */
#define WEFT_FOR_NEAR(set, declaration, offset) WEFT_FOR_(set, declaration, 1, offset)

/* ---- Places. `agent` is a turtle or a patch. */

/* Wraps where the space does. NULL beyond a wall. */
WEFT_API void *weft_patch_at(int64_t x, int64_t y, int64_t z);

/* The patch under the agent, or so many patches from that. */
WEFT_API void *weft_patch_here(const void *agent);
WEFT_API void *weft_patch_toward(const void *agent, int64_t dx, int64_t dy, int64_t dz);

/* Of a patch, its middle. */
WEFT_API struct weft_vector weft_position(const void *agent);

/* By the shortest way. */
WEFT_API struct weft_vector weft_offset(const void *from, const void *to);
WEFT_API double weft_distance(const void *from, const void *to);

/* ---- Turtles */

/* For the observer. Makes turtles with zeros for their own variables, at uniformly random places
 * and headings, and runs `start` for them as weft_ask would, unless it is NULL. */
WEFT_API void weft_create(int32_t breed, uint32_t count, weft_command *start);

/* Makes one, and returns it. From a turtle it gets place and heading, and also the variables if the
 * breed is the same. On a patch it starts in the middle, with a random heading. */
WEFT_API void *weft_hatch(int32_t breed, const void *parent);

/* Its links die with it. */
WEFT_API void weft_die(struct weft_turtle *turtle);

/* A move that would end beyond a wall is not made, and gives false. A flat space ignores z. */
WEFT_API bool weft_move_to(struct weft_turtle *turtle, double x, double y, double z);
WEFT_API bool weft_forward(struct weft_turtle *turtle, double distance);
WEFT_API void weft_move_onto(struct weft_turtle *turtle, const void *agent);

/* To the right. Like weft_forward, it fails the run if the heading is not finite. */
WEFT_API void weft_turn(struct weft_turtle *turtle, double degrees);

/* By the shortest way. An angle that the two places leave open stays as it is. */
WEFT_API void weft_face(struct weft_turtle *turtle, const void *agent);

/* The turtle with that id, which is the way to name one later. NULL if it is dead, beyond the reach
 * of an atomic ask, or born in the weft_ask that is running. It never gives a draft. */
WEFT_API void *weft_find(uint64_t id);

/* ---- Links. An atomic ask of limited reach may not use them. */

/* Returns a new link, with zeros for its own variables. If the two have one of that breed and
 * direction, it stays as it is, and the result is NULL. Of those that one weft_ask makes for the
 * same two, one is kept. */
WEFT_API void *weft_connect(int32_t breed, const struct weft_turtle *from,
                            const struct weft_turtle *to);
WEFT_API void weft_disconnect(struct weft_link *link);

/* As weft_find would give it. */
WEFT_API void *weft_other_end(const struct weft_link *link, const struct weft_turtle *turtle);

/* ---- Fields, for the observer. A field is one double in every patch. */

struct weft_field {
    size_t offset;
};

/* WEFT_FIELD(struct patch, heat) */
#define WEFT_FIELD(type, member)         \
    weft_field_(offsetof(type, member) + \
                0 * sizeof(&((type *)0)->member - &((struct weft_vector *)0)->x))

static inline struct weft_field weft_field_(size_t offset)
{
    const struct weft_field field = {offset};
    return field;
}

/* Each patch gives `share` of its value to its 8 or 26 neighbours in equal parts, and keeps the
 * parts that a wall stops. Every value is then multiplied by `decay`. */
WEFT_API void weft_diffuse(struct weft_field field, double share, double decay);

/* Much faster than weft_of. The sum is rounded in blocks, in the same way in every run. There
 * is no lowest or highest agent, and a NaN makes the sum NaN. */
WEFT_API struct weft_totals weft_field_totals(struct weft_field field);

/* ---- Pictures, for the `value` function of a measure that is a WEFT_PICTURE */

#define WEFT_CLEAR UINT32_MAX

/* Returns 0xRRGGBB, or WEFT_CLEAR to leave the agent out. It only reads. */
typedef uint32_t weft_colour(struct weft_lp *world, const void *agent);

/* Paints over what is there, which is black at first: patches as squares, turtles as arrowheads and
 * links as lines. A turtle is a dot if its heading is NaN, or if there is no room for an arrowhead.
 * y points up. In three dimensions, the agent with the highest z shows. Where a pixel covers many
 * patches of a set without an area or weft_n_of, only the one in its middle is asked. */
WEFT_API void weft_paint(struct weft_set set, weft_colour *colour);

/* One of 65 shades: black at the value `black`, `colour` half way, and white at the value `white`,
 * which may be the lower. NaN gives WEFT_CLEAR. A frame of under 256 colours is a smaller file. */
WEFT_API uint32_t weft_shade(uint32_t colour, double value, double black, double white);

#include <weft/detail/set_calls.h>

#endif
