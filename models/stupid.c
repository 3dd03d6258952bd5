/* Railsback's StupidModel: bugs go where the food is, grow, split and die. */
#include <math.h>

#include <weft/agents.h>

enum { GROWTH = 2, MEAL = 5, ADULT = 20, LITTER = 5 };

struct params {
    uint32_t size, bugs;
    double mortality, stop_size;
    const char *topology;
};

/* The neighbours see all of it. A bug's data is its size, a double. */
struct cell {
    struct weft_random weather;
    double food;
    uint64_t days, bug; /* days of growth so far; the id of the bug that lives here, or 0 */
};

/* Food grows at every whole time. The draws come from a stream that is part of the cell, so whoever
 * has a copy can catch up, and gets what the cell itself will. Growth needs no events. */
static struct cell grown(struct cell cell, double now)
{
    for (; cell.days <= (uint64_t)now; cell.days++)
        cell.food += GROWTH * weft_uniform(&cell.weather);
    return cell;
}

static weft_action step;

/* Two bugs can pick one cell only at the very same time. The second then dies. */
static void settle(struct weft_lp *here, struct weft_agent *bug)
{
    struct cell *cell = here->state;
    if (cell->bug) {
        weft_agent_remove(bug);
        return;
    }
    cell->bug = bug->id;
    weft_agent_after(bug, weft_exponential(here->random, 1), step);
}

/* Every choice of empty neighbours is equally likely. False if there is none. */
static bool split(struct weft_lp *here, struct weft_agent *bug)
{
    uint32_t empty = 0;
    uint32_t unborn = LITTER;
    WEFT_FOR_NEIGHBOURS(here, const struct cell *cell)
        empty += !cell->bug;
    WEFT_FOR_NEIGHBOURS(here, const struct cell *cell)
        if (!cell->bug && weft_index(&bug->random, empty--) < unborn) {
            struct weft_agent *child = weft_agent_add(here, bug->size);
            weft_agent_move(child, weft_neighbour_region(here, cell), 0, settle);
            unborn--;
        }
    return unborn < LITTER;
}

static void feed(struct weft_lp *here, struct weft_agent *bug)
{
    struct cell *cell = here->state;
    double *size = weft_agent_data(bug);
    *cell = grown(*cell, here->now);
    *size += fmin(cell->food, MEAL);
    cell->food -= fmin(cell->food, MEAL);
    const struct params *params = here->params;
    if (*size >= params->stop_size)
        weft_stop(here);
    else if (weft_uniform(&bug->random) < params->mortality || (*size >= ADULT && split(here, bug)))
        weft_agent_remove(bug);
    else
        settle(here, bug);
}

/* A bug with no empty neighbour moves to its own cell. */
static void step(struct weft_lp *here, struct weft_agent *bug)
{
    const struct cell *best = NULL;
    WEFT_FOR_NEIGHBOURS(here, const struct cell *cell)
        if (!cell->bug && (!best || grown(*cell, here->now).food > grown(*best, here->now).food))
            best = cell;
    ((struct cell *)here->state)->bug = 0;
    weft_agent_move(bug, weft_neighbour_region(here, best), 0, feed);
}

static void init(struct weft_lp *here)
{
    const struct weft_random weather = weft_random_stream(weft_random_bits(here->random), 0);
    *(struct cell *)here->state = (struct cell){.weather = weather, .food = MEAL};
}

static void start(struct weft_lp *here, struct weft_agent *bug, uint32_t number)
{
    (void)number;
    settle(here, bug);
}

static void setup(struct weft_setup *setup)
{
    const struct params *params = setup->params;
    const struct weft_shape grid = {WEFT_SQUARES_8, params->size, params->size, true, 0};
    struct weft_topology *field = params->topology ? weft_topology_read(setup, params->topology)
                                                   : weft_topology_new(setup, &grid);
    weft_setup_regions(setup, &(struct weft_regions){.topology = field,
                                                     .published = sizeof(struct cell),
                                                     .agents = params->bugs,
                                                     .capacity = 1,
                                                     .agent_size = sizeof(double),
                                                     .start = start});
    setup->duration = 200;
}

static double bug_size(struct weft_lp *here)
{
    WEFT_FOR_AGENTS(here, bug)
        return *(const double *)weft_agent_data(bug);
    return NAN;
}

static double food(struct weft_lp *here)
{
    return grown(*(const struct cell *)here->state, here->now).food;
}

static void finish(struct weft_lp *here)
{
    WEFT_ROW(here, 0, here->id, food(here), bug_size(here));
}

static const struct weft_param params[] = {
    WEFT_INTEGER(struct params, size, 64, 1, 30000, "cells along each side"),
    WEFT_INTEGER(struct params, bugs, 1, 0, 1e9, "bugs at the start"),
    WEFT_REAL(struct params, mortality, 0.05, 0, 1, "probability of death at each move"),
    WEFT_REAL(struct params, stop_size, 40, 0, 1e9, "the run stops when a bug is this large"),
    WEFT_FILE(struct params, topology, "a topology file, in place of the torus"),
    {0},
};

static const struct weft_measure measures[] = {
    {"bugs", bug_size, WEFT_COUNT, "bugs alive", false},
    {"largest", bug_size, WEFT_MAXIMUM, "size of the largest bug", false},
    {"food", food, WEFT_MEAN, "food in a cell", false},
    {"habitat", bug_size, WEFT_MAP, "size of the bug in each cell", false},
    {0},
};

static const struct weft_table tables[] = {{"cells", "cell,food,bug_size", "at the end"}, {0}};

WEFT_MODEL(stupid_model) = {
    .name = "stupid",
    .help = "bugs that look for food, grow and split",
    .params = params,
    .params_size = sizeof(struct params),
    .tables = tables,
    .measures = measures,
    .state_size = sizeof(struct cell),
    .setup = setup,
    .init = init,
    .finish = finish,
};
