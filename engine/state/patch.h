/* Bytes of an LP's heap, stored with their address. Patches follow one another, aligned to 8. */
#ifndef ENGINE_STATE_PATCH_H
#define ENGINE_STATE_PATCH_H

#include "mm/machine.h"

struct patch {
    char *address;
    size_t size;
};

static inline size_t patch_bytes(size_t size)
{
    return sizeof(struct patch) + round_up(size, 8);
}

/* Returns the place of the next patch. */
static inline char *patch_write(char *to, void *address, const void *bytes, size_t size)
{
    *(struct patch *)to = (struct patch){address, size};
    memcpy(to + sizeof(struct patch), bytes, size);
    return to + patch_bytes(size);
}

static inline const struct patch *patch_after(const struct patch *patch)
{
    return (const struct patch *)((const char *)patch + patch_bytes(patch->size));
}

#define PATCH_EACH(patch_, start, bytes)                       \
    for (const struct patch *(patch_) = (const void *)(start); \
         (const char *)(patch_) < (const char *)(start) + (bytes); (patch_) = patch_after(patch_))

static inline void patches_apply(const void *patches, size_t bytes)
{
    PATCH_EACH(patch, patches, bytes)
        memcpy(patch->address, patch + 1, patch->size);
}

#endif
