/* Drawing agents on a canvas, with x to the right and y upward, seen from beyond the highest z.
 * What crosses the edge of a torus comes in at the other side. */
#ifndef ABM_STEPS_BRUSH_H
#define ABM_STEPS_BRUSH_H

#include "abm/steps/grid.h"
#include "engine/results/canvas.h"

struct brush {
    struct canvas *canvas;
    const struct grid *grid;
    double x_scale, y_scale; /* pixels for each patch */
    int64_t mark;            /* the size of a turtle, in pixels */
};

/* The pixels from `first` to before `end`, counted from the left or from the bottom. */
struct pixels {
    int64_t first, end;
};

/* A small space gets a whole number of pixels for each patch. */
struct canvas_shape brush_canvas(const struct weft_space *declared);

/* The fewer the turtles, the larger their marks. */
struct brush brush_for(struct canvas *canvas, const struct grid *grid, uint64_t turtles);

/* The patch under the middle of one of so many pixels. */
HOT_INLINE int64_t brush_sample(const struct axis *axis, int64_t pixels, int64_t pixel)
{
    return (2 * pixel + 1) * axis->size / (2 * pixels);
}

/* Threads may fill different pixels at once. */
void brush_fill(const struct brush *brush, struct pixels x, struct pixels y, double z,
                uint32_t colour);

/* Each covers at least one pixel. */
void brush_patch(const struct brush *brush, struct cell cell, uint32_t colour);
void brush_turtle(const struct brush *brush, const struct weft_turtle *turtle, uint32_t colour);
void brush_line(const struct brush *brush, const struct weft_turtle *from,
                const struct weft_turtle *to, uint32_t colour);

#endif
