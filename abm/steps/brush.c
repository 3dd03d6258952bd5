#include "abm/steps/brush.h"

#include "abm/steps/angles.h"

enum {
    REDUCED_SIDE = 512,
    LEAST_SIDE = 16,
    LEAST_ARROW = 7, /* a smaller mark is a square */
    LONE_MARK = 11,  /* of a turtle with room to spare, unless a patch is larger */
};

static uint32_t side_in_pixels(uint64_t patches, uint64_t longest)
{
    const uint64_t pixels = longest <= MAX_CANVAS_SIDE ? patches * (MAX_CANVAS_SIDE / longest)
                                                       : patches * REDUCED_SIDE / longest;
    return pixels < LEAST_SIDE ? LEAST_SIDE : (uint32_t)pixels;
}

struct canvas_shape brush_canvas(const struct weft_space *declared)
{
    const uint32_t longest =
        declared->width > declared->height ? declared->width : declared->height;
    return (struct canvas_shape){side_in_pixels(declared->width, longest),
                                 side_in_pixels(declared->height, longest), declared->depth > 1};
}

struct brush brush_for(struct canvas *canvas, const struct grid *grid, uint64_t turtles)
{
    const double x_scale = canvas->shape.width / grid->x.length;
    const double y_scale = canvas->shape.height / grid->y.length;
    const double room = sqrt((double)canvas_area(canvas) / (double)(turtles + 1)) / 2.5;
    const double mark = fmax(fmax(1, fmin(x_scale, y_scale)), fmin(room, LONE_MARK));
    return (struct brush){canvas, grid, x_scale, y_scale, (int64_t)mark};
}

HOT_INLINE void put(const struct canvas *canvas, int64_t x, int64_t y, double z, uint32_t colour)
{
    const size_t at = (size_t)((canvas->shape.height - 1 - y) * canvas->shape.width + x);
    if (canvas->depths) {
        if (z < canvas->depths[at])
            return;
        canvas->depths[at] = z;
    }
    canvas->pixels[at] = colour;
}

/* For a pixel that may be outside. */
HOT_INLINE void dab(const struct brush *brush, int64_t x, int64_t y, double z, uint32_t colour)
{
    const struct axis across = {.size = brush->canvas->shape.width, .wraps = brush->grid->x.wraps};
    const struct axis up = {.size = brush->canvas->shape.height, .wraps = brush->grid->y.wraps};
    if (axis_wrap_cell(&across, &x) && axis_wrap_cell(&up, &y))
        put(brush->canvas, x, y, z, colour);
}

void brush_fill(const struct brush *brush, struct pixels x, struct pixels y, double z,
                uint32_t colour)
{
    for (int64_t row = y.first; row < y.end; row++)
        for (int64_t column = x.first; column < x.end; column++)
            put(brush->canvas, column, row, z, colour);
}

static struct pixels pixels_of(const struct axis *axis, int64_t pixels, int64_t patch)
{
    const int64_t first = patch * pixels / axis->size, end = (patch + 1) * pixels / axis->size;
    return (struct pixels){first, end > first ? end : first + 1};
}

void brush_patch(const struct brush *brush, struct cell cell, uint32_t colour)
{
    const struct canvas_shape shape = brush->canvas->shape;
    brush_fill(brush, pixels_of(&brush->grid->x, shape.width, cell.x),
               pixels_of(&brush->grid->y, shape.height, cell.y), (double)cell.z, colour);
}

/* In widths of the mark, from its middle: an arrowhead with a notch. */
static bool is_in_arrow(double ahead, double aside)
{
    aside = fabs(aside);
    return aside <= 0.4 * (0.56 - ahead) && ahead >= -0.25 - 0.6 * aside && ahead >= -0.5;
}

void brush_turtle(const struct brush *brush, const struct weft_turtle *turtle, uint32_t colour)
{
    const double x = turtle->x * brush->x_scale, y = turtle->y * brush->y_scale;
    const double size = (double)brush->mark;
    const bool is_arrow = brush->mark >= LEAST_ARROW && isfinite(turtle->heading);
    const struct bearing way = is_arrow ? bearing_of(turtle->heading) : (struct bearing){0, 1};
    const int64_t side = is_arrow ? brush->mark * 3 / 2 : brush->mark;
    const int64_t left = (int64_t)floor(x - (double)(side - 1) / 2);
    const int64_t bottom = (int64_t)floor(y - (double)(side - 1) / 2);
    for (int64_t row = bottom; row < bottom + side; row++) {
        for (int64_t column = left; column < left + side; column++) {
            const double dx = (double)column + 0.5 - x, dy = (double)row + 0.5 - y;
            if (!is_arrow || is_in_arrow((dx * way.sine + dy * way.cosine) / size,
                                         (dx * way.cosine - dy * way.sine) / size))
                dab(brush, column, row, turtle->z, colour);
        }
    }
}

void brush_line(const struct brush *brush, const struct weft_turtle *from,
                const struct weft_turtle *to, uint32_t colour)
{
    const struct grid *grid = brush->grid;
    const double dx = axis_offset(&grid->x, from->x, to->x) * brush->x_scale;
    const double dy = axis_offset(&grid->y, from->y, to->y) * brush->y_scale;
    const double dz = axis_offset(&grid->z, from->z, to->z);
    const int64_t steps = (int64_t)fmax(fabs(dx), fabs(dy)) + 1;
    for (int64_t step = 0; step <= steps; step++) {
        const double share = (double)step / (double)steps;
        double z = from->z + share * dz;
        z += z < 0 ? grid->z.length : z >= grid->z.length ? -grid->z.length : 0;
        /* Half a patch behind, so that its own turtles are in front of it. */
        dab(brush, (int64_t)floor(from->x * brush->x_scale + share * dx),
            (int64_t)floor(from->y * brush->y_scale + share * dy), fmax(floor(z), z - 0.5), colour);
    }
}
