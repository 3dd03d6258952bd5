#include "abm/steps/layer.h"

#include <float.h>

#include "abm/steps/crew.h"
#include "abm/steps/inspect.h"
#include "abm/steps/lanes.h"
#include "abm/steps/network.h"
#include "abm/steps/settle.h"

enum { TYPE_TICK = TYPE_CONTROL };

static struct axis axis_of(uint32_t size, bool wraps)
{
    return (struct axis){size, size, wraps ? size / 2.0 : INFINITY, wraps};
}

/* A search touches few partitions if they are as high as its radius. Low ones give more parallel
 * work, but each costs a little in every ask. */
static struct grid grid_of(const struct weft_space *declared)
{
    struct grid grid = {
        .x = axis_of(declared->width, declared->wraps & WEFT_WRAP_X),
        .y = axis_of(declared->height, declared->wraps & WEFT_WRAP_Y),
        .z = axis_of(declared->depth, declared->wraps & WEFT_WRAP_Z),
        .is_flat = declared->depth == 1,
    };
    if (grid.is_flat)
        grid.z.length = DBL_MIN; /* it holds only 0, as the vectorised searches assume */
    const uint32_t height = declared->height;
    while (height >> grid.shift > MAX_PARTITIONS / 2 ||
           (height >> grid.shift > 1 && (double)(1U << grid.shift) < declared->radius) ||
           (height >> grid.shift >= 32 && grid.shift < 2))
        grid.shift++;
    grid.partitions = height >> grid.shift;
    return grid;
}

static const struct lanes *lanes_of(enum vector_mode vectors)
{
#if defined(__x86_64__)
    if (vectors != VECTORS_NONE)
        return vectors == VECTORS_AVX512 ? &LANES_AVX512 : &LANES_AVX2;
#endif
    (void)vectors;
    return &LANES_SCALAR;
}

static void open_stocks(struct space *space)
{
    struct world *world = space->world;
    const struct weft_space *declared = space->declared;
    space->herd_count = breeds_count(declared->breeds);
    space->herds = world_allocate(world, space->herd_count, sizeof *space->herds);
    for (uint32_t i = 0; i < space->herd_count; i++) {
        space->herds[i].stock = (struct stock){
            .kind = WEFT_TURTLES_, .breed = i, .stride = round_up(declared->breeds[i].size, 8)};
        space->herds[i].bands = world_allocate(world, space->grid.partitions, sizeof(struct band));
    }
    space->link_breed_count = breeds_count(declared->link_breeds);
    space->links = world_allocate(world, space->link_breed_count, sizeof *space->links);
    for (uint32_t i = 0; i < space->link_breed_count; i++)
        space->links[i] = (struct stock){
            .kind = WEFT_LINKS_, .breed = i, .stride = round_up(declared->link_breeds[i].size, 8)};
    if (declared->finds || space->link_breed_count)
        space->network = world_allocate(world, 1, sizeof *space->network);

    struct stock *patches = &space->patches;
    *patches = (struct stock){.kind = WEFT_PATCHES_, .stride = declared->patch_size};
    if (declared->patch_size) {
        patches->count = (size_t)declared->width * declared->height * declared->depth;
        patches->alive = patches->capacity = patches->count;
        patches->agents = world_allocate(world, patches->count, patches->stride);
    }
}

static void open_partitions(struct space *space)
{
    const struct grid *grid = &space->grid;
    const size_t size = space_partition_stride(space);
    char *data = size ? world_allocate(space->world, grid->partitions, size) : NULL;
    space->partitions = world_allocate(space->world, grid->partitions, sizeof *space->partitions);
    for (uint32_t i = 0; i < grid->partitions; i++) {
        const uint32_t first = grid_first_row(grid, i);
        space->partitions[i] = (struct weft_partition){
            i, first, grid_first_row(grid, i + 1) - first, data ? data + i * size : NULL};
    }
    space->tallies =
        world_allocate(space->world, space->world->thread_count, MAX_PARTITIONS * sizeof(uint32_t));
}

const struct weft_partition *weft_partition_at(uint32_t number)
{
    const struct hand *hand = hand_for(__func__);
    hand_check_unconfined(hand, "a partition");
    return number < hand->space->grid.partitions ? &hand->space->partitions[number] : NULL;
}

static double count_agents(const struct space *space)
{
    uint64_t count = space_count_turtles(space) + space->patches.count;
    for (uint32_t i = 0; i < space->link_breed_count; i++)
        count += space->links[i].alive;
    return (double)count;
}

static double time_of_tick(const struct space *space)
{
    return space->world->plan.start + (double)space->ticks;
}

/* A step comes after the events that the model has sent for its time. */
static void schedule_tick(const struct space *space)
{
    struct worker *worker = call_begin(&space->world->workers->handle);
    WEFT_CHECK(&worker->handle, space->ticks == 0 || time_of_tick(space) > worker->handle.now,
               "the time is too large for a tick to add to it; use a smaller `start`");
    call_send(worker, 0, time_of_tick(space), INT16_MIN, TYPE_TICK, 0);
    call_end(worker);
}

void steps_init(struct weft_lp *observer)
{
    struct worker *worker = call_begin(observer);
    struct world *world = worker->world;
    struct space *space = world_allocate(world, 1, sizeof *space);
    space->world = world;
    space->declared = world->plan.layer.data;
    space->grid = grid_of(space->declared);
    space->lanes = lanes_of(world->plan.vectors);
    space->next_id = 1;
    space->inspection = inspect_open(world);
    open_stocks(space);
    open_partitions(space);
    crew_open(space);
    pace_open(&space->pace, world);
    call_end(worker);
    if (world->plan.model->init)
        world->plan.model->init(observer);
    settle(this_hand);
    pace_start(&space->pace, world, count_agents(space));
    schedule_tick(space);
}

/* A step takes its tick, so a run that it stops ends at the next. */
static void step(struct space *space, struct weft_lp *observer)
{
    struct world *world = space->world;
    const uint64_t agent_steps =
        space->herd_count ? space_count_turtles(space) : space->patches.count;
    space->declared->step(observer);
    settle_loosely(this_hand);
    world->workers->processed += agent_steps;
    space->ticks++;
    if (atomic_load_explicit(&world->stop_requested, memory_order_relaxed) ||
        world_interrupted(world))
        world->now = fmin(time_of_tick(space), world->plan.until);
    pace_end_step(&space->pace, world, count_agents(space), time_of_tick(space));
    schedule_tick(space);
}

void steps_handle(struct weft_lp *observer, const struct weft_event *event)
{
    struct space *space = this_hand->space;
    crew_begin_event(space);
    if (event->type == TYPE_TICK) {
        step(space, observer);
        return;
    }
    const struct weft_model *model = space->world->plan.model;
    WEFT_CHECK(observer, model->handle, "the model has no `handle` for events from weft_send");
    model->handle(observer, event);
    settle_loosely(this_hand);
}
