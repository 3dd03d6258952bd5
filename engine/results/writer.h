/* The result tables: their files and their digest. A file holds whole rows at all times but during
 * a write. One thread at a time, except for writer_columns. Failures go to the outcome. */
#ifndef ENGINE_RESULTS_WRITER_H
#define ENGINE_RESULTS_WRITER_H

#include "engine/kernel/simulate.h"
#include "engine/results/rows.h"

struct writer;

/* The model's tables keep their numbers, and this one is measures.csv. */
#define MEASURES_TABLE UINT32_MAX

/* Creates the files with their headers, or returns NULL. */
struct writer *writer_open(const struct plan *plan, struct outcome *outcome);

/* The columns of one of the model's tables, or 0 if there is no such table. */
size_t writer_columns(const struct writer *writer, uint32_t table);

/* Adds rows laid out as in struct rows. False on failure. */
bool writer_add(struct writer *writer, const char *rows, size_t size);

static inline bool writer_take_rows(struct writer *writer, struct rows *rows)
{
    const size_t size = rows->size;
    rows->size = 0;
    return writer_add(writer, rows->bytes, size);
}

/* Writes all rows that it has been given. It takes NULL. False on failure. */
bool writer_flush(struct writer *writer);

/* Fails the run for a file in its folder, also if it was interrupted. Returns false. */
bool writer_cannot_write(const struct writer *writer, const char *file, int error);

/* From now on, rows go to `divert` and not to the tables. */
void writer_divert(struct writer *writer,
                   void (*divert)(void *context, const char *rows, size_t size), void *context);

/* Writes what is left, and gives the digest of what the files hold. NULL has no tables. */
void writer_close(struct writer *writer, char digest[33]);

#endif
