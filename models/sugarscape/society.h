/* What the sugarscape shares with its optional rules: trade, disease and reproduction. */
#ifndef MODELS_SUGARSCAPE_SOCIETY_H
#define MODELS_SUGARSCAPE_SOCIETY_H

#include <weft/agents.h>

enum { LIFESPAN, BIRTHS, PRICE, INFECTIONS, WEALTH_MAP, MEASURES };

struct params {
    uint32_t agents;
    const char *map;
    bool pollution, reproduction, trade, disease;
    const double *capacities; /* from the map, or NULL */
};

/* All of it is published. Sugar grows unseen, from the time of the harvest. */
struct cell {
    double capacity, harvested, pollution;
    uint64_t occupied; /* 0 or 1; so wide that there is no padding */
};

/* What only the optional rules use. */
struct traits {
    double spice, spice_made, spice_burnt;
    double endowment; /* the sugar that it began with */
    uint64_t immunity;
    uint32_t diseases; /* a bit for each that it carries */
    uint32_t sex;      /* 0 or 1 */
};

struct citizen {
    double sugar, metabolism, age, life;
    struct traits traits;
};

/* Gives a new agent its traits at random, and sets it going. */
void sugarscape_start(struct weft_lp *here, struct weft_agent *agent, uint32_t number);

/* ---- These two apply the rules that are switched on. */

void society_join(struct weft_lp *here, struct weft_agent *agent);

/* After each meal. False if the citizen dies; otherwise it goes on to meet a neighbour. */
bool society_live(struct weft_lp *here, struct weft_agent *agent);

/* Of the cell's citizen and all its traits, or 0 if there is none. */
uint64_t society_checksum(struct weft_lp *here);

/* ---- The rules. A `live` is false if the citizen dies. A meeting is in the cell of the host. */

void trade_endow(struct weft_random *random, struct citizen *me);
bool trade_live(struct citizen *me);
void trade_meet(struct weft_lp *here, struct citizen *host, struct citizen *guest);

void disease_endow(struct weft_random *random, struct citizen *me);
bool disease_live(struct citizen *me);
void disease_meet(struct weft_lp *here, struct citizen *host, struct citizen *guest);

void reproduction_endow(struct weft_random *random, struct citizen *me);
void reproduction_meet(struct weft_lp *here, struct citizen *host, struct citizen *guest);

/* A random neighbouring cell that is occupied, or one that is not. WEFT_NOWHERE if none is. */
uint32_t society_neighbour(struct weft_lp *here, bool occupied);

#endif
