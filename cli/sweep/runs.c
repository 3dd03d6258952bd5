#include "cli/sweep/runs.h"

#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <stdio_ext.h>
#include <unistd.h>

#include "cli/sweep/columns.h"

static void put_header(FILE *file, const struct design *design)
{
    columns_put_parameters(file, design);
    fputs(RUN_COLUMNS ",", file);
    for (uint32_t i = 0; i < design->measure_count; i++)
        columns_put_measure(file, design, i);
    fputs(ERROR_COLUMN "\n", file);
}

static void put_row(FILE *file, const struct design *design, const struct result *result)
{
    static const char *const statuses[ENDINGS] = {[ENDED_WELL] = "ok",
                                                  [ENDED_IN_FAILURE] = "failed",
                                                  [ENDED_IN_CRASH] = "crashed",
                                                  [ENDED_OUT_OF_MEMORY] = "out_of_memory",
                                                  [ENDED_IN_REFUSAL] = "refused"};
    const bool is_well = result->ending == ENDED_WELL;
    columns_put_setting(file, design, result->setting);
    fprintf(file, "%u,%u,%.32s,%s,%.16s,", result->replication + 1,
            design_seed(design, result->replication), result->digest, statuses[result->ending],
            result->stop_reason);
    columns_put_real(file, is_well ? result->end_time : NAN);
    if (is_well)
        fprintf(file, "%" PRIu64, result->events);
    putc(',', file);
    for (uint32_t i = 1; i < result->width; i++)
        columns_put_real(file,
                         result->samples ? result_sample(result, result->samples - 1)[i] : NAN);
    if (!is_well)
        columns_put_text(file, result_text(result));
    putc('\n', file);
}

/* False if none is due, and on failure. */
static bool put_next_row(struct runs_table *table, FILE *file)
{
    const struct journal *journal = table->journal;
    if (table->rows == design_runs(journal->design) || journal->endings[table->rows] == NO_ENDING)
        return false;
    const struct result *result = journal_read(journal, table->rows);
    if (result)
        put_row(file, journal->design, result);
    table->rows += result != NULL;
    return result != NULL;
}

bool runs_open(struct runs_table *table, const struct journal *journal)
{
    const struct store *store = journal->store;
    *table = (struct runs_table){.journal = journal};
    FILE *draft = store_draft(store, RUNS_FILE);
    if (!draft)
        return false;
    put_header(draft, journal->design);
    while (put_next_row(table, draft))
        ;
    table->length = ftello(draft);
    if (!store_publish(store, draft, RUNS_FILE))
        return false;
    const int file = openat(store->descriptor, RUNS_FILE, O_WRONLY | O_APPEND | O_CLOEXEC);
    table->file = file < 0 ? NULL : fdopen(file, "a");
    if (!table->file)
        store_refuse(store, "write", RUNS_FILE);
    if (!table->file && file >= 0)
        close(file);
    return table->file != NULL;
}

void runs_close(struct runs_table *table)
{
    if (table->file && fclose(table->file) != 0)
        store_refuse(table->journal->store, "write", RUNS_FILE);
    table->file = NULL;
}

bool runs_extend(struct runs_table *table)
{
    const struct store *store = table->journal->store;
    while (put_next_row(table, table->file)) {
        if (fflush(table->file) != 0 || ferror(table->file)) {
            store_refuse(store, "write", RUNS_FILE);
            __fpurge(table->file);
            if (ftruncate(fileno(table->file), table->length) != 0)
                unlinkat(store->descriptor, RUNS_FILE, 0);
            break;
        }
        table->length = ftello(table->file);
    }
    return store->run->status == WEFT_OK;
}
