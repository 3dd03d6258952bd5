/* Rows on their way from a callback to the writer.
 *
 * A callback's rows are formatted at once, by its worker. Those of a speculative event wait in its
 * record. Final rows are posted to the world as events of kind EVENT_DATA, where one thread sorts
 * and writes them. */
#ifndef ENGINE_RESULTS_ROWS_H
#define ENGINE_RESULTS_ROWS_H

#include "scheduler/event.h"

struct chunk;
struct worker;

/* A sequence of row_heads, each followed by its line of CSV. */
struct rows {
    char *bytes;
    size_t size, capacity;
};

struct row_head {
    uint32_t table, length;
};

/* The notes that hold a worker's uncommitted rows. All zeros is empty. */
struct pending_rows {
    struct event **notes;
    size_t count, capacity;
};

#define TEXT_CELL_SIZE(length) (2 * (length) + 4)

/* A text as a cell, with no zero after it. Returns its length. */
size_t format_text(char *start, const char *text);

struct weft_cell;

/* Adds a row to worker->rows. */
void rows_add(struct worker *worker, uint32_t table, const struct weft_cell *cells, size_t count);

/* Moves the callback's rows to the open record. Nothing may be noted after them. */
void rows_keep_pending(struct worker *worker, struct pending_rows *pending);

enum { STRUCK_OUT = UINT32_MAX };

/* Any worker may, while the note's own reads it. The GVT round that passes the note orders this. */
static inline void rows_strike_out(struct event *note)
{
    __atomic_store_n(&note->target, STRUCK_OUT, __ATOMIC_RELAXED);
}

/* Hands over the pending rows from before `gvt`. Call it before their records are recycled. */
void rows_commit(struct worker *worker, struct pending_rows *pending, const struct event *gvt);

/* For a callback that is made once for each LP: its rows are final, and go in order of LP. */
void rows_keep_by_lp(struct worker *worker);
void rows_hand_over(struct worker *worker);

/* Writes all that has been handed over, in order. One thread at a time. False on failure. */
bool rows_write_final(struct worker *worker);

/* The same, for what the caller has collected from world.final_rows. */
bool rows_write(struct worker *worker, struct chunk *chunks);

#endif
