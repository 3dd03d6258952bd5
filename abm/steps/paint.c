/* weft_paint. The crew asks the agents for their colours. Marks may overlap, so the leader draws
 * them, in the order of the set. */
#include "abm/steps/brush.h"
#include "abm/steps/crew.h"
#include "abm/steps/gather.h"
#include "abm/steps/network.h"
#include "abm/steps/shelf.h"
#include "engine/results/tally.h"

enum { WHITE = 0xffffff, SHADES = 32, UNIT_ROWS = 8, UNIT_MEMBERS = 1024 };

struct painting {
    const struct weft_set *set;
    weft_colour *colour;
    uint64_t key;
    struct brush brush;
    const struct shelf *shelf; /* these two are for a set that is gathered */
    uint32_t *colours;
};

static uint32_t blend(uint32_t from, uint32_t to, uint32_t steps)
{
    uint32_t colour = 0;
    for (uint32_t shift = 0; shift < 24; shift += 8)
        colour |=
            ((from >> shift & 0xff) * (SHADES - steps) + (to >> shift & 0xff) * steps) / SHADES
            << shift;
    return colour;
}

uint32_t weft_shade(uint32_t colour, double value, double black, double white)
{
    const double share = value == black ? 0 : (value - black) / (white - black);
    if (isnan(share))
        return WEFT_CLEAR;
    const uint32_t steps = share <= 0   ? 0
                           : share >= 1 ? 2 * SHADES
                                        : (uint32_t)(share * 2 * SHADES + 0.5);
    return steps <= SHADES ? blend(0, colour, steps) : blend(colour, WHITE, steps - SHADES);
}

static uint32_t ask_colour(struct hand *hand, const struct painting *painting, const void *agent)
{
    const uint32_t colour = painting->colour(&hand->worker->handle, agent);
    HAND_CHECK(hand, colour <= WHITE || colour == WEFT_CLEAR,
               "weft_paint got the colour 0x%x; return 0xRRGGBB, or WEFT_CLEAR", colour);
    return colour;
}

static uint32_t patch_colour(struct hand *hand, const struct painting *painting, struct cell cell)
{
    void *patch = space_patch(hand->space, cell);
    hand_take_turn(hand, patch, painting->key, grid_index(&hand->space->grid, cell));
    for (uint32_t test = 0; test < painting->set->test_count; test++)
        if (!painting->set->tests[test](&hand->worker->handle, patch))
            return WEFT_CLEAR;
    return ask_colour(hand, painting, patch);
}

/* Of patches or of pixels, whichever are fewer. */
static int64_t tile_count(const struct axis *axis, int64_t pixels)
{
    return axis->size < pixels ? axis->size : pixels;
}

static void paint_tile(struct hand *hand, const struct painting *painting, struct cell cell,
                       struct pixels x, struct pixels y)
{
    const struct axis *z = &hand->space->grid.z;
    const int64_t layers = tile_count(z, MAX_CANVAS_SIDE);
    for (int64_t layer = layers - 1; layer >= 0; layer--) {
        cell.z = layers == z->size ? layer : brush_sample(z, layers, layer);
        const uint32_t colour = patch_colour(hand, painting, cell);
        if (colour != WEFT_CLEAR) {
            brush_fill(&painting->brush, x, y, (double)cell.z, colour);
            return;
        }
    }
}

static struct pixels tile_pixels(int64_t tile, int64_t tiles, int64_t pixels)
{
    if (tiles == pixels)
        return (struct pixels){tile, tile + 1};
    return (struct pixels){tile * pixels / tiles, (tile + 1) * pixels / tiles};
}

/* It looks at no more columns of patches than there are pixels. */
static void paint_rows(struct hand *hand, const void *data, uint32_t unit)
{
    const struct painting *painting = data;
    const struct grid *grid = &hand->space->grid;
    const struct canvas_shape shape = painting->brush.canvas->shape;
    const int64_t columns = tile_count(&grid->x, shape.width);
    const int64_t rows = tile_count(&grid->y, shape.height), first = (int64_t)unit * UNIT_ROWS;
    hand->stock = &hand->space->patches;
    for (int64_t row = first; row < rows && row < first + UNIT_ROWS; row++) {
        const struct pixels y = tile_pixels(row, rows, shape.height);
        struct cell cell = {.y = brush_sample(&grid->y, rows, row)};
        for (int64_t column = 0; column < columns; column++) {
            cell.x = brush_sample(&grid->x, columns, column);
            paint_tile(hand, painting, cell, tile_pixels(column, columns, shape.width), y);
        }
    }
}

static void colour_members(struct hand *hand, const void *data, uint32_t unit)
{
    const struct painting *painting = data;
    const size_t first = (size_t)unit * UNIT_MEMBERS;
    for (size_t i = first; i < painting->shelf->members.count && i < first + UNIT_MEMBERS; i++) {
        void *agent = shelf_agent(painting->shelf, i);
        hand->stock = stock_of(hand->space, painting->set->kind, agent);
        hand_take_turn(hand, agent, painting->key, stock_who(hand->stock, agent, i));
        painting->colours[i] = ask_colour(hand, painting, agent);
    }
}

static void draw(const struct space *space, const struct painting *painting, const void *agent,
                 uint32_t colour)
{
    const struct weft_link *link = agent;
    if (painting->set->kind == WEFT_TURTLES_) {
        brush_turtle(&painting->brush, agent, colour);
    } else if (painting->set->kind == WEFT_LINKS_) {
        brush_line(&painting->brush, network_turtle(space, link->from_node_),
                   network_turtle(space, link->to_node_), colour);
    } else {
        brush_patch(&painting->brush, space_cell_of(space, agent), colour);
    }
}

static void paint_members(struct hand *hand, struct painting *painting, const struct roll *roll)
{
    painting->shelf = gather(hand, painting->set, roll);
    const size_t count = painting->shelf->members.count, bytes = (count + 1) * sizeof(uint32_t);
    painting->colours = hand_resize(hand, NULL, 0, 0, bytes);
    const uint32_t units = (uint32_t)((count + UNIT_MEMBERS - 1) / UNIT_MEMBERS);
    crew_run(hand->space, &(struct job){colour_members, painting, units, MODE_LOOK});
    struct worker *worker = call_begin(&hand->worker->handle);
    for (size_t i = 0; i < count; i++)
        if (painting->colours[i] != WEFT_CLEAR)
            draw(hand->space, painting, shelf_agent(painting->shelf, i), painting->colours[i]);
    call_end(worker);
    hand_free(hand, painting->colours, bytes);
    shelf_pop(hand);
}

void weft_paint(struct weft_set set, weft_colour *colour)
{
    struct hand *hand = hand_of_observer(__func__, false);
    struct space *space = hand->space;
    struct canvas *canvas = hand->worker->role == ROLE_MEASURE ? hand->worker->tally->canvas : NULL;
    HAND_CHECK(hand, canvas, "weft_paint belongs in the `value` function of a WEFT_PICTURE");
    HAND_CHECK(hand, colour, "weft_paint got NULL for its colour");
    struct roll roll;
    roll_open(hand, &set, &roll);
    const uint64_t turtles = space_count_turtles(space);
    struct painting painting = {.set = &set,
                                .colour = colour,
                                .key = weft_random_bits(hand->worker->handle.random),
                                .brush = brush_for(canvas, &space->grid, turtles)};
    if (set.kind != WEFT_PATCHES_ || set.area != WEFT_EVERYWHERE_ || set.draws) {
        paint_members(hand, &painting, &roll);
        return;
    }
    const int64_t rows = tile_count(&space->grid.y, canvas->shape.height);
    const uint32_t units = (uint32_t)((rows + UNIT_ROWS - 1) / UNIT_ROWS);
    crew_run(space, &(struct job){paint_rows, &painting, units, MODE_LOOK});
}
