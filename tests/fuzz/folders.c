/* The folder of a run or a sweep: its report, and for a sweep with a journal, its resumption. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <xxhash.h>

#include "cli/report/report.h"
#include "cli/sweep/manifest.h"
#include "cli/sweep/runs.h"
#include "cli/sweep/summary.h"
#include "engine/input/encoding.h"
#include "tests/fuzz/harness.h"

static int open_in(const struct input *input, const char *name, int flags)
{
    struct message path = {0};
    message_add(&path, "%s/%s", input->folder, name);
    return open(path.text, flags | O_CLOEXEC);
}

/* For free. It has a zero behind it. */
static char *read_all(int file, size_t *size)
{
    struct stat status;
    MUST(fstat(file, &status) == 0);
    *size = (size_t)status.st_size;
    char *bytes = calloc(1, *size + 1);
    MUST(bytes && pread(file, bytes, *size, 0) == status.st_size);
    return bytes;
}

/* The data must be JSON in UTF-8, and nothing in them may end the element that holds them. */
static void check_page(const struct input *input)
{
    const int file = open_in(input, REPORT_FILE, O_RDONLY);
    size_t size = 0;
    char *page = read_all(file, &size);
    close(file);
    char *data = memmem(page, size, "{\"run\":", 7);
    data = data ? data : memmem(page, size, "{\"sweep\":", 9);
    char *end = data ? strchr(data, '<') : NULL;
    MUST(end && strncmp(end, "</script>", 9) == 0);
    *end = '\0';
    MUST(!encoding_find_bad_utf8(data));
    cJSON *json = cJSON_ParseWithOpts(data, NULL, true);
    MUST(json);
    cJSON_Delete(json);
    free(page);
}

/* No mutation would get past a checksum. The last result stays as it is. */
static void seal(int journal)
{
    size_t size = 0;
    char *bytes = read_all(journal, &size);
    for (size_t at = 0, length = 0; size - at > sizeof(struct result); at += length) {
        struct result head;
        memcpy(&head, bytes + at, sizeof head);
        length = result_size(&head);
        if (length < sizeof head || length >= size - at)
            break;
        head.checksum =
            XXH3_64bits(bytes + at + sizeof head.checksum, length - sizeof head.checksum);
        memcpy(bytes + at, &head.checksum, sizeof head.checksum);
    }
    MUST(pwrite(journal, bytes, size, 0) == (ssize_t)size);
    free(bytes);
}

/* What `weft sweep` does with a folder, but for the runs that are still to do. */
static void rewrite_tables(const struct design *design, const char *folder)
{
    struct store store = {0};
    struct journal journal = {0};
    struct runs_table table = {0};
    cJSON *manifest = manifest_new(design);
    if (store_open(&store, design->base, folder, manifest) &&
        journal_open(&journal, design, &store) && store_begin(&store, manifest) &&
        journal_begin(&journal) && runs_open(&table, &journal) &&
        summary_write(&journal, table.rows) && manifest_end(manifest, &journal, table.rows))
        store_end(&store, manifest, table.rows == design_runs(design));
    runs_close(&table);
    journal_close(&journal);
    store_close(&store);
    cJSON_Delete(manifest);
}

/* The sweep is that of tests/sweep/format-1. */
static bool resume(const struct input *input)
{
    char words[][20] = {"phold", "lps=2,3", "--until=2", "--measure=events", "--replications=2"};
    char *const list[] = {words[0], words[1], words[2], words[3], words[4], NULL};
    struct design design;
    MUST(design_read(&design, list) == WEFT_OK);
    rewrite_tables(&design, input->folder);
    const enum weft_status status = design.base->status;
    check_outcome(input, status, weft_run_error(design.base));
    weft_run_free(design.base);
    return status == WEFT_OK;
}

void fuzz(const struct input *input)
{
    const int journal = open_in(input, JOURNAL_FILE, O_RDWR);
    if (journal >= 0) {
        seal(journal);
        close(journal);
    }
    const bool is_rewritten = journal >= 0 && resume(input);
    struct message why = {0};
    const enum weft_status status = report_write(input->folder, &why);
    check_outcome(input, status, why.text);
    if (status == WEFT_OK)
        check_page(input);
    else if (is_rewritten && !strstr(why.text, REPORT_FILE))
        fault("the report refuses what the sweep wrote: %s", why.text);
}
