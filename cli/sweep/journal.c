#include "cli/sweep/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include <xxhash.h>

#include "engine/module/files.h"

static uint64_t checksum_of(const struct result *result)
{
    return XXH3_64bits(&result->setting, result_size(result) - sizeof result->checksum);
}

/* Into the buffer. False unless it is whole; errno is then 0 if the disk is not at fault. */
static bool read_at(const struct journal *journal, off_t offset)
{
    struct result *result = journal->buffer;
    const ssize_t head = sizeof *result;
    errno = 0;
    if (pread(journal->file, result, sizeof *result, offset) != head ||
        !result_fits(result, journal->design->measure_count))
        return false;
    const size_t rest = result_size(result) - sizeof *result;
    if (pread(journal->file, result->values, rest, offset + head) != (ssize_t)rest ||
        result->checksum != checksum_of(result))
        return false;
    /* A checksum does not vouch that the text has an end. */
    result_text(result)[result->text_size < MESSAGE_SIZE ? result->text_size : MESSAGE_SIZE - 1] =
        '\0';
    return result->setting < journal->design->settings;
}

static void enter(struct journal *journal, const struct result *result)
{
    const uint32_t run = result->replication * journal->design->settings + result->setting;
    journal->count += journal->endings[run] == NO_ENDING;
    journal->endings[run] = (uint8_t)result->ending;
    journal->offsets[run] = journal->length;
}

static bool read_all(struct journal *journal)
{
    const struct design *design = journal->design;
    const struct result *result = journal->buffer;
    uint32_t highest = 0;
    for (; read_at(journal, journal->length); journal->length += (off_t)result_size(result)) {
        highest = result->replication > highest ? result->replication : highest;
        if (result->replication < design->replications)
            enter(journal, result);
    }
    if (errno)
        return store_refuse(journal->store, "read", JOURNAL_FILE);
    return highest < design->replications ||
           run_fail(design->base, WEFT_BAD_INPUT,
                    "%s holds %u replications, and --replications is %u; give %u or more, add "
                    "--force to replace the sweep, or choose another folder with --out",
                    journal->store->name, highest + 1, design->replications, highest + 1);
}

bool journal_open(struct journal *journal, const struct design *design, const struct store *store)
{
    struct weft_run *base = design->base;
    const size_t runs = design_runs(design);
    *journal = (struct journal){
        .design = design,
        .store = store,
        .file = -1,
        .offsets = run_alloc(base, runs * sizeof *journal->offsets),
        .endings = run_alloc(base, runs),
        .buffer = run_alloc(base, result_capacity(design->measure_count)),
    };
    if (!journal->offsets || !journal->endings || !journal->buffer)
        return false;
    memset(journal->endings, NO_ENDING, runs);
    if (!store->is_resumed)
        return true;
    journal->file =
        openat(store->descriptor, JOURNAL_FILE, O_RDWR | O_APPEND | O_NOFOLLOW | O_CLOEXEC);
    if (journal->file < 0)
        return errno == ENOENT || store_refuse(store, "open", JOURNAL_FILE);
    return read_all(journal);
}

void journal_close(struct journal *journal)
{
    if (journal->design && journal->file >= 0)
        close(journal->file);
    journal->file = -1;
}

bool journal_begin(struct journal *journal)
{
    if (journal->file < 0)
        journal->file = openat(journal->store->descriptor, JOURNAL_FILE,
                               O_RDWR | O_APPEND | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (journal->file >= 0 && lseek(journal->file, 0, SEEK_END) > journal->length)
        run_note(journal->design->base,
                 "the end of " JOURNAL_FILE " is cut short or damaged, so its runs are repeated");
    return (journal->file >= 0 && ftruncate(journal->file, journal->length) == 0) ||
           store_refuse(journal->store, "write", JOURNAL_FILE);
}

bool journal_add(struct journal *journal, struct result *result)
{
    result->checksum = checksum_of(result);
    const size_t size = result_size(result);
    if (!file_write_all(journal->file, result, size))
        return store_refuse(journal->store, "write", JOURNAL_FILE);
    enter(journal, result);
    journal->length += (off_t)size;
    return true;
}

const struct result *journal_read(const struct journal *journal, uint32_t run)
{
    if (read_at(journal, journal->offsets[run]))
        return journal->buffer;
    errno = errno ? errno : EIO;
    store_refuse(journal->store, "read", JOURNAL_FILE);
    return NULL;
}
