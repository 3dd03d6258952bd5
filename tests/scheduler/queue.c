/* The queue against a binary heap that knows nothing but the order. */
#include <float.h>

#include <weft/random.h>

#include "scheduler/queue.h"
#include "tests/support/arena.h"

TestSuite(queue, .init = open_arena, .fini = close_arena);

enum { SEED = 5, MOST = 1 << 16 };

static struct chunk_pool pool = {.arena = &arena};
static struct queue queue;
static struct weft_random chance;
static struct event naive[MOST];
static size_t naive_count;
static uint64_t serial;

static void naive_push(struct event event)
{
    size_t at = naive_count++;
    for (; at && event_before(&event, &naive[(at - 1) / 2], SEED); at = (at - 1) / 2)
        naive[at] = naive[(at - 1) / 2];
    naive[at] = event;
}

static struct event naive_pop(void)
{
    const struct event first = naive[0];
    const struct event moved = naive[--naive_count];
    size_t at = 0;
    for (size_t child = 1; child < naive_count; at = child, child = 2 * at + 1) {
        child += child + 1 < naive_count && event_before(&naive[child + 1], &naive[child], SEED);
        if (!event_before(&naive[child], &moved, SEED))
            break;
        naive[at] = naive[child];
    }
    naive[at] = moved;
    return first;
}

static struct event add_at(double time)
{
    const struct event event = {
        .time = time + 0.0,
        .stamp = event_stamp(weft_index(&chance, 2), serial++, EVENT_PLAIN),
        .sender = weft_index(&chance, 50),
        .size = weft_index(&chance, 50) ? weft_index(&chance, 20) : weft_index(&chance, 2000),
        .priority = (int16_t)weft_integer(&chance, -1, 1),
    };
    memset(queue_add(&queue, event) + 1, (int)event.sender, event.size);
    return event;
}

/* One event in eight brings a pair that must vanish. */
static void push(double time)
{
    naive_push(add_at(time));
    if (weft_index(&chance, 8) == 0)
        queue_add(&queue, event_as(add_at(time), EVENT_ANTI, 0));
}

static double pop(void)
{
    const struct event expected = naive_pop();
    const struct event *event = queue_front(&queue);
    if (!event || !event_same(event, &expected) || event->size != expected.size ||
        (event->size && ((const char *)(event + 1))[event->size - 1] != (char)event->sender))
        cr_assert_fail("the wrong event at time %g", expected.time);
    queue_pop(&queue);
    return expected.time;
}

static double draw_time(int shape, double now)
{
    const double uniform = weft_uniform(&chance);
    switch (shape) {
    case 0:
        return now + weft_exponential(&chance, 1);
    case 1:
        return 1;
    case 2:
        return now + floor(uniform * 3);
    case 3:
        return now + pow(10, 20 * uniform - 10);
    case 4:
        return uniform < 0.001 ? 1e20 : now + uniform;
    case 5:
        return now + uniform - 0.3; /* stragglers */
    case 6:
        return (2 * uniform - 1) * DBL_MAX;
    default:
        return now + floor(uniform * 9) * DBL_TRUE_MIN;
    }
}

Test(queue, serves_any_spread_of_times_in_order)
{
    static const size_t SIZES[] = {1, 7, 300, 20000};
    chance = weft_random_stream(1, 0);
    queue_init(&queue, &pool, SEED);
    for (int shape = 0; shape < 8; shape++) {
        for (size_t i = 0; i < sizeof SIZES / sizeof *SIZES; i++) {
            for (size_t n = 0; n < SIZES[i]; n++)
                push(draw_time(shape, 0));
            for (size_t n = 0; n < 2000 + SIZES[i]; n++)
                push(draw_time(shape, pop()));
            while (naive_count < 2 * SIZES[i] + 3000) {
                const double now = pop();
                push(draw_time(shape, now));
                push(draw_time(shape, now));
            }
            queue_push_chunks(&queue, queue_take_all(&queue));
            while (naive_count)
                pop();
            cr_assert_null(queue_front(&queue));
        }
    }
}

Test(queue, a_lone_anti_message_waits_for_its_twin)
{
    chance = weft_random_stream(2, 0);
    queue_init(&queue, &pool, SEED);
    const struct event twin = {.time = 1, .stamp = event_stamp(0, 999, EVENT_PLAIN)};
    queue_add(&queue, event_as(twin, EVENT_ANTI, 0));
    push(2);
    cr_assert_eq(event_kind(queue_front(&queue)), EVENT_ANTI);
    queue_add(&queue, twin);
    cr_assert(pop() == 2);
}

Test(queue, one_far_event_does_not_make_it_grow)
{
    chance = weft_random_stream(3, 0);
    queue_init(&queue, &pool, SEED);
    push(1e20);
    push(0);
    for (int i = 0; i < 200000; i++)
        push(pop() + 1);
    cr_assert(arena.used < 100000);
}
