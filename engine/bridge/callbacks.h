/* Functions as all ranks know them. Each process loads its code at other addresses, so a callback
 * travels as its file and its offset there. Constant once made, so for any thread. */
#ifndef ENGINE_BRIDGE_CALLBACKS_H
#define ENGINE_BRIDGE_CALLBACKS_H

#include <stdbool.h>
#include <stdint.h>

#include <weft/model.h>

enum { MAX_CODE_FILES = 256 };

struct code_map {
    uint32_t count;
    struct code_file {
        uintptr_t start, size;
        uint64_t name;
    } files[MAX_CODE_FILES]; /* the model's and the library's first */
};

void code_map_make(struct code_map *map, const struct weft_model *model);

/* Of the code of the model and of the library. Ranks that agree in it have the same offsets. */
uint64_t code_fingerprint(const struct weft_model *model);

struct translator {
    const struct code_map *map;
    bool is_leaving; /* from address to offset; otherwise back */
};

/* Rewrites the function pointer at `field`. NULL stays NULL. */
void translate_callback(const struct translator *translator, void *field);

#endif
