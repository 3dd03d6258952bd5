/* The squads of all ranks, as rank 0 uses them. Without ranks there is one. Failures, also those of
 * other ranks, go to the design's base. For the main thread. */
#ifndef CLI_SWEEP_FLEET_H
#define CLI_SWEEP_FLEET_H

#include "cli/sweep/squad.h"

struct post {
    uint32_t size;    /* of the rank's squad */
    uint32_t sharers; /* of its jobs at present */
    uint32_t jobs;    /* that it has */
    bool has_left;
};

struct fleet {
    const struct design *design;
    struct ranks *ranks;
    struct squad *squad; /* this rank's */
    struct post *posts;
    uint32_t jobs;        /* that all have */
    struct parcel parcel; /* the last result from another rank */
    double heard;         /* when the last result came */
};

/* Lets the other ranks read the command, and sees that they come to the same `hash`. With a NULL
 * design it only sends them home. Call fleet_close whatever the answer. */
bool fleet_open(struct fleet *fleet, struct ranks *ranks, const struct design *design,
                uint32_t hash);

/* Ends all jobs, and sends the other ranks home. */
void fleet_close(struct fleet *fleet);

/* Divides the squads among so many jobs to come, and returns how many can run at once. The fleet
 * must have none. */
uint32_t fleet_share(struct fleet *fleet, uint32_t jobs);

/* False if there is no room for it. Its `sharers` need not be set. */
bool fleet_give(struct fleet *fleet, struct job job);

/* The result of any job, which is valid until the next call; or NULL within a tenth of a second. */
struct result *fleet_await(struct fleet *fleet);

/* For every other rank. The first waits for rank 0, and is false if there is to be no sweep. The
 * second then works until it is sent home; the design is NULL if this rank could not read it. */
bool fleet_await_call(struct ranks *ranks);
void fleet_serve(struct ranks *ranks, const struct design *design, uint32_t hash);

#endif
