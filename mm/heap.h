/* An LP's heap: an allocator whose whole state can be saved and put back.
 *
 * Blocks keep their addresses across a restore, and the same calls after a restore return the same
 * addresses again, so replayed events rebuild the pointers that pending events carry. For that, a
 * restore gives no memory back; heap_trim does.
 *
 * While the thread's undo log is on, a heap enters its own changes there.
 *
 * NULL is an empty heap. One thread at a time may use a heap. */
#ifndef MM_HEAP_H
#define MM_HEAP_H

#include "mm/arena.h"

struct heap;

struct commons;

/* With `commons`, its segments are pages there that belong to `owner`. A speculative guest with a
 * stale pointer may then overwrite the heap's records, so it checks each before it trusts it. */
struct heap *heap_new(struct arena *arena, struct commons *commons, uint32_t owner);

/* Zeroed and aligned to 16 bytes, or NULL if the arena refuses. */
void *heap_alloc(struct heap *heap, struct arena *arena, size_t size);

/* The segment in use that holds the address, and its size; or NULL. */
char *heap_segment_around(const struct heap *heap, const void *address, size_t *size);

/* Whether the bytes lie in one of the segments in use. */
bool heap_spans(const struct heap *heap, const void *bytes, size_t size);

/* The segment of that number and its size, or NULL past the last. */
void *heap_segment(const struct heap *heap, size_t number, size_t *size);

/* Whether `block` looks like one that this heap handed out and has not had back. */
bool heap_owns(const struct heap *heap, const void *block);

/* Added bytes are zero. On NULL the block is as it was. */
void *heap_resize(struct heap *heap, struct arena *arena, void *block, size_t size);
void heap_free(struct heap *heap, void *block);

/* A snapshot holds the used part of each segment. Its size is a multiple of 8, and 0 for NULL. */
size_t heap_snapshot_size(const struct heap *heap);
void heap_save(const struct heap *heap, void *snapshot);
void heap_restore(struct heap *heap, const void *snapshot, size_t size);

/* Frees the segments that hold no block. Snapshots taken before it are void. */
bool heap_can_trim(const struct heap *heap);
void heap_trim(struct heap *heap, struct arena *arena);

#endif
