/* What the files behind weft/demography.h share: the plan of a run, which `setup` makes and all
 * callbacks then only read.
 *
 * Like the agent layer, these files enter their own stores in the undo log. family_open does so for
 * a whole family. All chance comes from the LP's stream, which needs no entry. */
#ifndef ABM_SOCIETY_SOCIETY_H
#define ABM_SOCIETY_SOCIETY_H

#include <math.h>

#include <weft/demography.h>
#include <weft/risks.h>

#include "abm/demography/limits.h"

enum { OCCUPATIONS = WEFT_RETIRED + 1, LIFE_EVENTS = WEFT_REMITTANCE + 1 };
enum { ADULT_AGE = 18, YOUNGEST_PARTNER = 15, WIDEST_GAP = 60, GAPS = 2 * WIDEST_GAP + 1 };

/* Every rate that befalls a person. NULL is a rate of 0. */
struct schedules {
    const struct weft_rates *deaths[STATUSES][PARITIES];
    const struct weft_rates *births[STATUSES][PARITIES]; /* for women who are past the spacing */
    uint32_t parities;                                   /* higher ones have the last one's rates */
    const struct weft_rates *marital[STATUSES][STATUSES];
    const struct weft_rates *economic[OCCUPATIONS][OCCUPATIONS];
    const struct weft_rates *leaving_home;
    double preference[GAPS];             /* at most 1; by the man's lead in age + WIDEST_GAP */
    double fertility[STATUSES][MAX_AGE]; /* births at each age, for each woman, at the start */
    float birth_hazards[STATUSES][PARITIES][MAX_AGE]; /* `births` then, by year of age */
};

/* A family of a roll. Its persons are neighbours in the roll's array. */
struct roll_entry {
    uint32_t first, size;
    uint32_t region;
    uint32_t relatives; /* the number of that family + 1, or 0 */
    bool is_relative;   /* of some other family */
    int64_t savings;    /* negative if not given */
};

/* Families that have yet to enter the run. */
struct roll {
    struct weft_person *persons;
    struct roll_entry *families;
    uint32_t person_count, family_count;
};

/* Notes that a member of one family has left a parent or a child in another. The first counts. */
static inline void roll_relate(struct roll *roll, uint32_t family, uint32_t left)
{
    if (family == left || roll->families[family].relatives)
        return;
    roll->families[family].relatives = left + 1;
    roll->families[left].is_relative = true;
}

/* Each of the three ranges ends where the next region's begins. */
struct district {
    const char *name;
    uint32_t first_family, first_workplace, first_id;
};

struct society {
    const struct weft_demography *params;
    struct weft_components components;
    struct schedules schedules;
    const struct weft_diagram *diagram; /* its states are those of person_state */
    const struct factors *factors;
    const struct routes *routes;
    const struct profile *profile;

    struct weft_topology *topology;
    uint32_t regions, workplaces;
    const struct district *districts; /* and after the regions, abroad */

    const struct weft_pyramid *pyramid; /* NULL if the founders are listed */
    double family_size;                 /* the mean of those built from it */
    const struct listing *listing;      /* or NULL */
    struct roll immigrants;             /* to copy from */
};

static inline const struct society *society_of(const struct weft_lp *here)
{
    return ((const struct weft_demography *)here->params)->society_;
}

static inline bool is_partnered(uint32_t marital)
{
    return marital == WEFT_COHABITING || marital == WEFT_MARRIED;
}

static inline bool is_child_of(const struct weft_person *child, const struct weft_person *parent)
{
    return child->mother == parent->id || child->father == parent->id;
}

/* Someone who may head a family. */
static inline bool is_grown(const struct weft_person *person, double now)
{
    return now - person->born >= ADULT_AGE || person->partner;
}

/* Whether a birth at that time would keep the spacing. */
static inline bool has_waited(const struct weft_person *woman, double time, double spacing)
{
    return (float)(time - woman->born - spacing) >= woman->last_birth;
}

/* For a parent whose child is born at that time. */
static inline void count_child(struct weft_person *parent, double time)
{
    const float age = (float)(time - parent->born);
    if (parent->sex == WEFT_FEMALE && age > parent->last_birth)
        parent->last_birth = age;
    if (parent->parity < UINT8_MAX)
        parent->parity++;
}

static inline uint32_t person_state(uint32_t parity, uint32_t marital, uint32_t economic)
{
    return (parity * STATUSES + marital) * OCCUPATIONS + economic;
}

static inline const struct weft_component *component_of(const struct weft_components *components,
                                                        enum weft_life_event event)
{
    if (event <= WEFT_DEATH)
        return event == WEFT_BIRTH ? &components->fertility : &components->mortality;
    if (event <= WEFT_TO_RETIRED)
        return &components->economic;
    return event <= WEFT_SEPARATION ? &components->marital : &components->migration;
}

#endif
