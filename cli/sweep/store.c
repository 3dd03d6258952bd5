#include "cli/sweep/store.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "cli/sweep/manifest.h"
#include "engine/input/encoding.h"
#include "engine/module/files.h"
#include "engine/run/json_file.h"
#include "engine/run/json_value.h"
#include "engine/run/record.h"
#include "engine/run/shortage.h"

#define DRAFT_FILE "sweep.draft"

static const char *const own_files[] = {SUMMARY_FILE, BANDS_FILE, RUNS_FILE, JOURNAL_FILE};
enum { OWN_FILES = sizeof own_files / sizeof *own_files, SUMMARIES = 2 };

bool store_refuse(const struct store *store, const char *action, const char *file)
{
    const int error = errno;
    const bool is_full = error == ENOSPC || error == EDQUOT;
    return run_fail(store->run,
                    is_shortage(error) || store->has_begun ? WEFT_NO_RESOURCES : WEFT_BAD_INPUT,
                    "%s/%s: cannot %s it (%s); %s", store->name, file, action, strerror(error),
                    is_full ? "make room, and repeat the command"
                            : shortage_advice(error, "choose another folder with --out"));
}

static bool refuse_foreign(const struct store *store, const char *file)
{
    return run_fail(store->run, WEFT_BAD_INPUT,
                    "%s/%s is in the way, and even --force replaces only what an earlier sweep "
                    "wrote; move it, or choose another folder with --out",
                    store->name, file);
}

static bool check_free(const struct store *store)
{
    for (size_t i = 0; i < OWN_FILES; i++)
        if (folder_has(store->descriptor, own_files[i]))
            return refuse_foreign(store, own_files[i]);
    return !folder_has_report(store->descriptor) || store->run->options.force ||
           run_fail(store->run, WEFT_BAD_INPUT,
                    "%s holds an earlier report; add --force to replace it, or choose another "
                    "folder with --out",
                    store->name);
}

static void resume(const struct store *store, const char *file, const struct json_file *earlier,
                   cJSON *manifest)
{
    struct message why = {0};
    if (!json_file_check_format(earlier, file, SWEEP_FORMAT, &why))
        run_fail(store->run, WEFT_BAD_INPUT, "%s/%s", store->name, why.text);
    else if (manifest_differs(earlier->root, manifest, &why))
        run_fail(store->run, WEFT_BAD_INPUT,
                 "%s holds another sweep: %s; add --force to replace it, or choose another folder "
                 "with --out",
                 store->name, why.text);
    else
        manifest_inherit(manifest, earlier->root, store->run);
}

static bool check_earlier(struct store *store, const char *file, cJSON *manifest)
{
    struct json_file earlier = {0};
    struct message why = {0};
    const bool is_read = json_file_read(&earlier, store->descriptor, file, &why);
    const bool is_own = record_is_recognised(earlier.root) || strcmp(file, SWEEP_FILE) != 0;
    store->is_resumed = !store->run->options.force;
    if (!is_read && (store->is_resumed || why.is_shortage))
        run_fail(store->run, message_status(&why), "%s/%s", store->name, why.text);
    else if (!is_own)
        refuse_foreign(store, file);
    else if (store->is_resumed)
        resume(store, file, &earlier, manifest);
    json_file_close(&earlier);
    encoding_make_printable(store->run->error.text);
    return store->run->status == WEFT_OK;
}

bool store_open(struct store *store, struct weft_run *run, const char *name, cJSON *manifest)
{
    struct folder folder;
    const bool is_open = folder_open(&folder, run, name);
    *store = (struct store){.run = run, .name = name, .descriptor = folder.descriptor};
    if (!is_open)
        return false;
    if (folder_has(store->descriptor, RECORD_FILE) ||
        folder_has(store->descriptor, UNFINISHED_RECORD_FILE))
        return run_fail(run, WEFT_BAD_INPUT,
                        "%s holds a single run, which a sweep never replaces; remove it, or choose "
                        "another folder with --out",
                        name);
    if (folder_has(store->descriptor, SWEEP_FILE))
        return check_earlier(store, SWEEP_FILE, manifest);
    if (folder_has(store->descriptor, UNFINISHED_SWEEP_FILE))
        return check_earlier(store, UNFINISHED_SWEEP_FILE, manifest);
    return check_free(store);
}

void store_close(struct store *store)
{
    if (store->run)
        folder_close(&(struct folder){.descriptor = store->descriptor});
    store->descriptor = -1;
}

static bool remove_file(const struct store *store, const char *file)
{
    return unlinkat(store->descriptor, file, 0) == 0 || errno == ENOENT ||
           store_refuse(store, "remove", file);
}

FILE *store_draft(const struct store *store, const char *file)
{
    unlinkat(store->descriptor, DRAFT_FILE, 0);
    const int descriptor =
        openat(store->descriptor, DRAFT_FILE, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    FILE *draft = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (!draft)
        store_refuse(store, "write", file);
    if (!draft && descriptor >= 0)
        close(descriptor);
    return draft;
}

bool store_publish(const struct store *store, FILE *draft, const char *file)
{
    const bool is_written = fflush(draft) == 0 && !ferror(draft) && file_settle(fileno(draft));
    const bool is_whole = (fclose(draft) == 0 && is_written) || store_refuse(store, "write", file);
    if (is_whole && store->run->status == WEFT_OK &&
        (renameat(store->descriptor, DRAFT_FILE, store->descriptor, file) == 0 ||
         store_refuse(store, "write", file)))
        return true;
    unlinkat(store->descriptor, DRAFT_FILE, 0);
    return false;
}

static bool write_manifest(const struct store *store, const cJSON *manifest)
{
    char *text = json_print(manifest);
    if (!text)
        return run_out_of_memory(store->run);
    FILE *draft = store_draft(store, SWEEP_FILE);
    if (draft)
        fprintf(draft, "%s\n", text);
    cJSON_free(text);
    return draft && store_publish(store, draft, UNFINISHED_SWEEP_FILE);
}

/* Another sweep's journal is gone before the manifest that would claim it comes. */
bool store_begin(struct store *store, const cJSON *manifest)
{
    const int folder = store->descriptor;
    if (!folder_remove_report(folder))
        return store_refuse(store, "remove", REPORT_FILE);
    if (renameat(folder, SWEEP_FILE, folder, UNFINISHED_SWEEP_FILE) != 0 && errno != ENOENT)
        return store_refuse(store, "replace", SWEEP_FILE);
    for (size_t i = 0; i < (store->is_resumed ? SUMMARIES : OWN_FILES); i++)
        if (!remove_file(store, own_files[i]))
            return false;
    store->has_begun = write_manifest(store, manifest);
    return store->has_begun;
}

bool store_end(const struct store *store, const cJSON *manifest, bool is_finished)
{
    const int folder = store->descriptor;
    return write_manifest(store, manifest) &&
           (!is_finished || renameat(folder, UNFINISHED_SWEEP_FILE, folder, SWEEP_FILE) == 0 ||
            store_refuse(store, "write", SWEEP_FILE));
}
