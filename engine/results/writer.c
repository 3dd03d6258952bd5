#include "engine/results/writer.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <xxhash.h>

#include "engine/kernel/blame.h"
#include "engine/kernel/world.h"
#include "engine/module/files.h"
#include "engine/results/gauge.h"
#include "engine/run/shortage.h"

enum { BUFFER_BYTES = 32 << 10 };

struct table {
    const char *name;
    size_t columns;
    int file;     /* -1 if rows are only digested */
    bool broken;  /* a write failed, and later rows would leave a gap */
    off_t length; /* of the file */
    XXH3_state_t *hash;
    size_t buffered;
    char buffer[BUFFER_BYTES];
};

struct writer {
    const struct plan *plan;
    struct outcome *outcome;
    size_t declared, count;
    struct table *tables;
    void (*divert)(void *context, const char *rows, size_t size);
    void *context;
};

bool writer_cannot_write(const struct writer *writer, const char *file, int error)
{
    if (writer->outcome->status == WEFT_INTERRUPTED)
        writer->outcome->status = WEFT_OK; /* lost results are the worse news */
    outcome_fail(writer->outcome, WEFT_NO_RESOURCES, "cannot write %s/%s: %s; %s",
                 writer->plan->folder_name, file, strerrordesc_np(error),
                 shortage_advice(error, "choose another --out"));
    return false;
}

static struct path file_of(const struct table *table)
{
    return path_of("%s.csv", table->name);
}

static bool fail(const struct writer *writer, struct table *table, int error)
{
    table->broken = true;
    return writer_cannot_write(writer, file_of(table).text, error);
}

static bool write_whole(const struct writer *writer, struct table *table, const char *bytes,
                        size_t size)
{
    if (table->broken)
        return false;
    if (table->file >= 0 && !file_write_all(table->file, bytes, size)) {
        const int error = errno;
        return fail(writer, table, ftruncate(table->file, table->length) ? errno : error);
    }
    table->length += (off_t)size;
    XXH3_128bits_update(table->hash, bytes, size);
    return true;
}

static bool flush(const struct writer *writer, struct table *table)
{
    const size_t size = table->buffered;
    table->buffered = 0;
    return write_whole(writer, table, table->buffer, size);
}

static bool append(const struct writer *writer, struct table *table, const char *line, size_t size)
{
    if (table->buffered + size > BUFFER_BYTES && !flush(writer, table))
        return false;
    if (size > BUFFER_BYTES)
        return write_whole(writer, table, line, size);
    memcpy(table->buffer + table->buffered, line, size);
    table->buffered += size;
    return true;
}

static bool write_header(const struct writer *writer, struct table *table, const char *columns,
                         size_t measures)
{
    bool written = append(writer, table, columns, strlen(columns));
    for (size_t i = 0; i < measures; i++) {
        const char *name = writer->plan->panel->columns[i]->name;
        written =
            written && append(writer, table, ",", 1) && append(writer, table, name, strlen(name));
    }
    return written && append(writer, table, "\n", 1) && flush(writer, table);
}

static bool open_table(struct writer *writer, const char *name, const char *columns,
                       size_t measures)
{
    struct table *table = &writer->tables[writer->count++];
    table->name = name;
    table->file = -1;
    table->columns = 1;
    for (const char *comma = columns; (comma = strchr(comma, ',')); comma++)
        table->columns++;
    table->hash = XXH3_createState();
    if (!table->hash) {
        table->broken = true;
        outcome_fail(writer->outcome, WEFT_NO_RESOURCES, "the system is out of memory");
        return false;
    }
    XXH3_128bits_reset(table->hash);

    if (writer->plan->folder >= 0) {
        table->file = openat(writer->plan->folder, file_of(table).text,
                             O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
        if (table->file < 0)
            return fail(writer, table, errno);
    }
    return write_header(writer, table, columns, measures);
}

struct writer *writer_open(const struct plan *plan, struct outcome *outcome)
{
    const struct weft_table *declared = plan->model->tables;
    size_t count = 0;
    while (declared && declared[count].name)
        count++;
    struct writer *writer = malloc(sizeof *writer);
    struct table *tables = calloc(count + 1, sizeof *tables);
    if (!writer || !tables) {
        free(writer);
        free(tables);
        outcome_fail(outcome, WEFT_NO_RESOURCES, "the system is out of memory");
        return NULL;
    }
    *writer = (struct writer){plan, outcome, count, 0, tables, NULL, NULL};

    bool opened = true;
    for (size_t i = 0; i < count && opened; i++)
        opened = open_table(writer, declared[i].name, declared[i].columns, 0);
    if (opened && plan->measure_count)
        opened = open_table(writer, "measures", "time", plan->measure_count);
    if (opened)
        return writer;
    writer_close(writer, outcome->summary.digest);
    return NULL;
}

size_t writer_columns(const struct writer *writer, uint32_t table)
{
    return table < writer->declared ? writer->tables[table].columns : 0;
}

bool writer_add(struct writer *writer, const char *rows, size_t size)
{
    if (writer->divert) {
        writer->divert(writer->context, rows, size);
        return true;
    }
    struct row_head head;
    for (size_t at = 0; at < size; at += sizeof head + head.length) {
        memcpy(&head, rows + at, sizeof head);
        struct table *table =
            &writer->tables[head.table == MEASURES_TABLE ? writer->declared : head.table];
        if (!append(writer, table, rows + at + sizeof head, head.length))
            return false;
    }
    return true;
}

bool writer_flush(struct writer *writer)
{
    for (size_t i = 0; writer && i < writer->count; i++)
        if (writer->tables[i].buffered && !flush(writer, &writer->tables[i]))
            return false;
    return true;
}

void writer_divert(struct writer *writer,
                   void (*divert)(void *context, const char *rows, size_t size), void *context)
{
    writer->divert = divert;
    writer->context = context;
}

/* Each table's name and hash are folded into the digest of those before it. */
static XXH128_hash_t fold(XXH128_hash_t digest, const struct table *table)
{
    XXH128_canonical_t parts[3];
    XXH128_canonicalFromHash(&parts[0], digest);
    XXH128_canonicalFromHash(&parts[1], XXH3_128bits(table->name, strlen(table->name)));
    XXH128_canonicalFromHash(&parts[2], XXH3_128bits_digest(table->hash));
    return XXH3_128bits(parts, sizeof parts);
}

void writer_close(struct writer *writer, char digest[33])
{
    XXH128_hash_t all = {0, 0};
    for (size_t i = 0; writer && i < writer->count; i++) {
        struct table *table = &writer->tables[i];
        flush(writer, table);
        if (table->file >= 0 && writer->plan->is_durable && !file_settle(table->file))
            fail(writer, table, errno);
        if (table->file >= 0 && close(table->file) && errno != EINTR)
            fail(writer, table, errno);
        if (table->hash)
            all = fold(all, table);
        XXH3_freeState(table->hash);
    }
    (void)snprintf(digest, 33, "%016" PRIx64 "%016" PRIx64, all.high64, all.low64);
    if (writer)
        free(writer->tables);
    free(writer);
}
