/* The worker processes of one rank. Each takes one job after another, until one does not end well;
 * a new process then takes its place. So nothing that a run does can harm the sweep.
 *
 * Jobs share the rank's threads and memory evenly. One that runs out of memory is repeated alone,
 * in a new process, on one thread and with all the memory. So the sharing changes no result.
 *
 * For the main thread. Workers end with the process, however that ends. */
#ifndef CLI_SWEEP_SQUAD_H
#define CLI_SWEEP_SQUAD_H

#include "cli/sweep/job.h"
#include "engine/bridge/ranks.h"

struct squad;

/* It lasts as long as the design. On NULL the design's base has failed. */
struct squad *squad_new(const struct design *design, const struct ranks *ranks);

/* Ends the workers, whatever they are doing. */
void squad_dismiss(struct squad *squad);

/* The greatest `sharers` of a job. */
uint32_t squad_size(const struct squad *squad);

/* A descriptor that workers must not hold on to, such as one with a lock. */
void squad_withhold(struct squad *squad, int descriptor);

/* The squad must have fewer jobs than the job's `sharers`. If no process can be started, the
 * design's base fails. */
void squad_give(struct squad *squad, struct job job);

/* The result of any job, which is valid until the next call; or NULL once `seconds`, below 1, have
 * passed, or sooner. If it cannot wait, the design's base fails. */
struct result *squad_await(struct squad *squad, double seconds);

#endif
