/* The threads of a run. Thread 0 leads: it runs one function, which may have all threads run jobs.
 * The thread that made the pool is not one of them, and stays free to watch. */
#ifndef SCHEDULER_POOL_H
#define SCHEDULER_POOL_H

#include <stdbool.h>
#include <stdint.h>

struct pool;

typedef void pool_job(void *context, uint32_t thread);

/* Sets *pool and then has `lead` called, or returns an errno value. */
int pool_start(struct pool **pool, uint32_t threads, bool crowded, pool_job *lead, void *context);

/* Runs `job` on the first `threads`, and returns when all are done. What the leader wrote before is
 * visible to the jobs, and what they wrote is visible to it after. For the leader alone. */
void pool_each(struct pool *pool, uint32_t threads, pool_job *job, void *context);

/* The rest is for the thread that started the pool. */

/* Whether the leader has returned, waiting at most `seconds` for it. */
bool pool_await(struct pool *pool, double seconds);
void pool_signal(struct pool *pool, uint32_t thread, int signal);
void pool_free(struct pool *pool);

#endif
