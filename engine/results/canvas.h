/* The pixels of a picture, which the engine owns and a layer paints. */
#ifndef ENGINE_RESULTS_CANVAS_H
#define ENGINE_RESULTS_CANVAS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_CANVAS_SIDE = 600 };

struct canvas_shape {
    uint32_t width, height;
    bool has_depth;
};

struct canvas {
    struct canvas_shape shape;
    uint32_t *pixels; /* 0xRRGGBB, from the top left; black at first */
    double *depths;   /* of what each pixel shows, larger if nearer; NULL without depth */
};

static inline size_t canvas_area(const struct canvas *canvas)
{
    return (size_t)canvas->shape.width * canvas->shape.height;
}

#endif
