#include "scheduler/pool.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "mm/machine.h"
#include "scheduler/tree.h"
#include "scheduler/waiting.h"

enum {
    STACK_BYTES = 8 << 20,
    GUARD_BYTES = 1 << 20, /* a large frame would step over a single page */
    NAP = 1000000,         /* microseconds; whatever ends a wait rings */
};

struct member {
    OWN_LINE atomic_uint orders; /* raising it publishes the job */
    struct bell bell;
    struct pool *pool;
    pthread_t thread;
};

struct pool {
    OWN_LINE pool_job *job; /* NULL sends the threads home */
    void *context;
    uint32_t called;
    OWN_LINE atomic_uint busy; /* lowering it publishes what a job did */

    OWN_LINE pool_job *lead;
    void *lead_context;
    uint32_t threads;
    bool crowded;

    pthread_mutex_t lock;
    pthread_cond_t ended;
    bool has_ended;
    struct member members[];
};

/* Each thread that is called passes the call on, so that none has to wake many. */
static void call_on(struct pool *pool, uint32_t thread)
{
    TREE_EACH_CHILD(i, thread, pool->called) {
        atomic_fetch_add(&pool->members[i].orders, 1);
        bell_ring(&pool->members[i].bell);
    }
}

static void order(struct pool *pool, uint32_t threads, pool_job *job, void *context)
{
    pool->job = job;
    pool->context = context;
    pool->called = threads;
    atomic_store_explicit(&pool->busy, threads - 1, memory_order_relaxed);
    call_on(pool, 0);
}

static void await_value(struct member *member, const atomic_uint *counter, uint32_t value)
{
    struct waiter waiter = {.bell = &member->bell, .crowded = member->pool->crowded, .nap = NAP};
    while (atomic_load(counter) != value)
        wait_a_little(&waiter);
    wait_end(&waiter);
}

void pool_each(struct pool *pool, uint32_t threads, pool_job *job, void *context)
{
    order(pool, threads, job, context);
    job(context, 0);
    await_value(&pool->members[0], &pool->busy, 0);
}

static void *follow(void *argument)
{
    struct member *member = argument;
    struct pool *pool = member->pool;
    for (uint32_t orders = 1;; orders++) {
        await_value(member, &member->orders, orders);
        call_on(pool, (uint32_t)(member - pool->members));
        if (!pool->job)
            return NULL;
        pool->job(pool->context, (uint32_t)(member - pool->members));
        if (atomic_fetch_sub(&pool->busy, 1) == 1)
            bell_ring(&pool->members[0].bell);
    }
}

static void *lead_pool(void *argument)
{
    struct pool *pool = ((struct member *)argument)->pool;
    pool->lead(pool->lead_context, 0);
    pthread_mutex_lock(&pool->lock);
    pool->has_ended = true;
    pthread_cond_signal(&pool->ended);
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

static int spawn(struct pool *pool, uint32_t index)
{
    pthread_attr_t attributes;
    int error = pthread_attr_init(&attributes);
    if (error)
        return error;
    struct member *member = &pool->members[index];
    member->pool = pool;
    error = pthread_attr_setstacksize(&attributes, STACK_BYTES);
    if (!error)
        error = pthread_attr_setguardsize(&attributes, GUARD_BYTES);
    if (!error)
        error = pthread_create(&member->thread, &attributes, index ? follow : lead_pool, member);
    pthread_attr_destroy(&attributes);
    return error;
}

static void disband(struct pool *pool)
{
    order(pool, pool->threads, NULL, NULL);
    for (uint32_t i = 1; i < pool->threads; i++)
        pthread_join(pool->members[i].thread, NULL);
    pthread_cond_destroy(&pool->ended);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

int pool_start(struct pool **pool, uint32_t threads, bool crowded, pool_job *lead, void *context)
{
    const size_t size = sizeof(struct pool) + threads * sizeof(struct member);
    struct pool *made = aligned_alloc(_Alignof(struct pool), size);
    if (!made)
        return ENOMEM;
    memset(made, 0, size);
    made->lead = lead;
    made->lead_context = context;
    made->crowded = crowded;

    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&made->ended, &monotonic);
    pthread_condattr_destroy(&monotonic);
    pthread_mutex_init(&made->lock, NULL);

    int error = 0;
    for (made->threads = 1; made->threads < threads && !error; made->threads += !error)
        error = spawn(made, made->threads);
    *pool = made;
    if (!error)
        error = spawn(made, 0);
    if (error) {
        disband(made);
        *pool = NULL;
    }
    return error;
}

bool pool_await(struct pool *pool, double seconds)
{
    const double due = clock_seconds() + seconds;
    const struct timespec deadline = {(time_t)due, (long)((due - (double)(time_t)due) * 1e9)};
    pthread_mutex_lock(&pool->lock);
    while (!pool->has_ended && pthread_cond_timedwait(&pool->ended, &pool->lock, &deadline) == 0)
        ;
    const bool has_ended = pool->has_ended;
    pthread_mutex_unlock(&pool->lock);
    return has_ended;
}

void pool_signal(struct pool *pool, uint32_t thread, int signal)
{
    pthread_kill(pool->members[thread].thread, signal);
}

void pool_free(struct pool *pool)
{
    pthread_join(pool->members[0].thread, NULL);
    disband(pool);
}
