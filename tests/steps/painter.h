/* A stepped model whose parameter `scene` says what its picture, "view", shows. */
#ifndef TESTS_STEPS_PAINTER_H
#define TESTS_STEPS_PAINTER_H

#include <weft/steps.h>

enum { RED = 0xff0000, GREEN = 0x00ff00, BLUE = 0x0000ff };

extern const struct weft_model painter_model;

static inline uint32_t colour_of_cell(uint32_t x, uint32_t y, uint32_t z)
{
    return (x * 4096 + y * 16 + z + 1) & 0xffffff;
}

#endif
