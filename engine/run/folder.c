#include "engine/run/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "engine/module/files.h"
#include "engine/run/frames.h"
#include "engine/run/json_file.h"
#include "engine/run/json_value.h"
#include "engine/run/record.h"
#include "engine/run/run.h"
#include "engine/run/shortage.h"

static const char finished[] = RECORD_FILE;
static const char unfinished[] = UNFINISHED_RECORD_FILE;

/* Disk space set aside at the start, so that a run which fills the disk can still say so. */
enum { ROOM_FOR_THE_ENDING = 16384 };

/* Reports errno for `file`, or for the folder itself if that is NULL. */
static bool refuse(const struct folder *folder, const char *action, const char *file)
{
    const int error = errno;
    const bool is_late = folder->run->summary.stop_reason != NULL;
    return run_fail(folder->run, is_shortage(error) || is_late ? WEFT_NO_RESOURCES : WEFT_BAD_INPUT,
                    "%s%s%s: cannot %s it (%s); %s", folder->name, file ? "/" : "",
                    file ? file : "", action, strerror(error),
                    shortage_advice(error, "choose another folder with --out"));
}

bool folder_make_parents(const char *path)
{
    if (strlen(path) >= PATH_MAX) {
        errno = ENAMETOOLONG;
        return false;
    }
    for (const char *slash = path; (slash = strchr(slash + 1, '/'));) {
        const struct path parent = path_of("%.*s", (int)(slash - path), path);
        if (access(parent.text, F_OK) != 0 && mkdir(parent.text, 0777) != 0 && errno != EEXIST)
            return false;
    }
    return true;
}

static bool make_named(struct folder *folder, const char *name)
{
    folder->name = name;
    return (folder_make_parents(name) && (mkdir(name, 0777) == 0 || errno == EEXIST)) ||
           refuse(folder, "create", NULL);
}

/* mkdir decides who gets a number, so runs that start together get different ones. */
static bool make_numbered(struct folder *folder, const char *stem)
{
    const size_t size = strlen(stem) + sizeof "-4294967295";
    char *name = run_alloc(folder->run, size);
    folder->name = stem;
    if (!name)
        return false;
    if (!folder_make_parents(stem))
        return refuse(folder, "create", NULL);
    folder->name = name;
    for (uint32_t number = 1;; number++) {
        snprintf(name, size, "%s-%u", stem, number);
        if (mkdir(name, 0777) == 0)
            return true;
        if (errno != EEXIST)
            return refuse(folder, "create", NULL);
    }
}

bool folder_lock(int descriptor)
{
    return flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

static bool open_and_lock(struct folder *folder)
{
    folder->descriptor = open(folder->name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder->descriptor < 0)
        return refuse(folder, "open", NULL);
    if (!folder_lock(folder->descriptor))
        return run_fail(folder->run, WEFT_BAD_INPUT,
                        "%s: another run is writing there; wait for it, or choose another folder "
                        "with --out",
                        folder->name);
    return true;
}

bool folder_has(int descriptor, const char *file)
{
    return fstatat(descriptor, file, &(struct stat){0}, AT_SYMLINK_NOFOLLOW) == 0;
}

static bool is_plain_file(const struct folder *folder, const char *file)
{
    struct stat status;
    return fstatat(folder->descriptor, file, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
           S_ISREG(status.st_mode);
}

static bool refuse_foreign(const struct folder *folder, const char *file)
{
    return run_fail(folder->run, WEFT_BAD_INPUT,
                    "%s/%s is in the way, and even --force replaces only what an earlier run "
                    "wrote; move it, or choose another folder with --out",
                    folder->name, file);
}

static bool lists(const cJSON *record, const char *file)
{
    const cJSON *table = NULL;
    cJSON_ArrayForEach(table, record_tables(record))
        if (cJSON_IsString(table) && strcmp(table->valuestring, file) == 0)
            return true;
    return false;
}

bool folder_has_report(int descriptor)
{
    char start[sizeof REPORT_MARK - 1];
    errno = 0;
    const int file =
        openat(descriptor, REPORT_FILE, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return false;
    const bool is_read = read(file, start, sizeof start) == (ssize_t)sizeof start;
    close(file);
    return is_read && memcmp(start, REPORT_MARK, sizeof start) == 0;
}

bool folder_remove_report(int descriptor)
{
    return folder_has_report(descriptor) ? unlinkat(descriptor, REPORT_FILE, 0) == 0
                                         : !is_shortage(errno);
}

static bool remove_report(const struct folder *folder)
{
    return folder_remove_report(folder->descriptor) || refuse(folder, "remove", REPORT_FILE);
}

static bool check_force(const struct folder *folder)
{
    return folder->run->options.force ||
           run_fail(folder->run, WEFT_BAD_INPUT,
                    "%s holds an earlier run; add --force to replace it, or choose another folder "
                    "with --out",
                    folder->name);
}

static bool check_way_is_clear(const struct folder *folder, const cJSON *record,
                               const cJSON *earlier)
{
    const cJSON *table = NULL;
    cJSON_ArrayForEach(table, record_tables(record))
        if (folder_has(folder->descriptor, table->valuestring) &&
            !lists(earlier, table->valuestring))
            return refuse_foreign(folder, table->valuestring);
    struct obstacle obstacle;
    errno = 0;
    return frames_have_room(folder->descriptor, record, earlier, &obstacle) ||
           (is_shortage(errno) ? refuse(folder, "read", obstacle.path)
                               : refuse_foreign(folder, obstacle.path));
}

/* The report goes and the record is renamed first, so that the folder never passes for a run whose
 * tables are gone. */
static bool remove_run(const struct folder *folder, const char *file, const cJSON *earlier)
{
    if (!remove_report(folder))
        return false;
    if (renameat(folder->descriptor, file, folder->descriptor, unfinished) != 0)
        return refuse(folder, "replace", file);
    struct obstacle obstacle;
    if (!frames_remove(folder->descriptor, earlier, &obstacle))
        return refuse(folder, "remove", obstacle.path);
    char name[MAX_NAME_LENGTH + 1];
    const cJSON *table = NULL;
    cJSON_ArrayForEach(table, record_tables(earlier))
        if (record_table_name(table, name) &&
            unlinkat(folder->descriptor, table->valuestring, 0) != 0 && errno != ENOENT)
            return refuse(folder, "remove", table->valuestring);
    return unlinkat(folder->descriptor, unfinished, 0) == 0 || refuse(folder, "remove", unfinished);
}

static bool replace_run(const struct folder *folder, const char *file, const cJSON *record)
{
    struct json_file earlier = {0};
    struct message why = {0};
    if (is_plain_file(folder, file) && !json_file_read(&earlier, folder->descriptor, file, &why) &&
        file == unfinished)
        json_file_read_before(&earlier, folder->descriptor, file, RECORD_AFTER_FILES, &why);

    /* An unfinished record is Weft's by its name, even if a kill has cut it short. */
    bool done = false;
    if (why.is_shortage)
        run_fail(folder->run, WEFT_NO_RESOURCES, "%s/%s", folder->name, why.text);
    else if (file == finished && !record_is_recognised(earlier.root))
        refuse_foreign(folder, file);
    else
        done = check_force(folder) && check_way_is_clear(folder, record, earlier.root) &&
               remove_run(folder, file, earlier.root);
    json_file_close(&earlier);
    return done;
}

static bool clear_way(const struct folder *folder, const cJSON *record)
{
    if (folder_has(folder->descriptor, SWEEP_FILE) ||
        folder_has(folder->descriptor, UNFINISHED_SWEEP_FILE))
        return run_fail(folder->run, WEFT_BAD_INPUT,
                        "%s holds a sweep, which a run never replaces; choose another folder with "
                        "--out",
                        folder->name);
    if (folder_has(folder->descriptor, finished))
        return replace_run(folder, finished, record);
    if (folder_has(folder->descriptor, unfinished))
        return replace_run(folder, unfinished, record);
    if (!check_way_is_clear(folder, record, NULL))
        return false;
    if (folder_has_report(folder->descriptor))
        return check_force(folder) && remove_report(folder);
    return !is_shortage(errno) || refuse(folder, "read", REPORT_FILE);
}

/* Overwrites the unfinished record in place, to use the space that it has reserved. */
static bool write_record(const struct folder *folder, const cJSON *record, bool is_final)
{
    char *text = json_print(record);
    if (!text)
        return run_out_of_memory(folder->run);
    const off_t size = (off_t)strlen(text) + 1;
    const int file =
        openat(folder->descriptor, unfinished, O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    bool done = (file >= 0 && file_write_all(file, text, strlen(text)) &&
                 file_write_all(file, "\n", 1) && ftruncate(file, size) == 0 &&
                 (!is_final || !folder->run->owns_process || file_settle(file))) ||
                refuse(folder, "write", finished);
    if (done && !is_final)
        fallocate(file, FALLOC_FL_KEEP_SIZE, size, ROOM_FOR_THE_ENDING); /* where supported */
    if (file >= 0 && close(file) != 0)
        done = refuse(folder, "write", finished);
    cJSON_free(text);
    return done;
}

bool folder_claim(struct folder *folder, struct weft_run *run, const cJSON *record)
{
    *folder = (struct folder){.run = run, .descriptor = -1};
    if (!run->options.out && !run->out_stem)
        return true;
    const bool made = run->options.out ? make_named(folder, run->options.out)
                                       : make_numbered(folder, run->out_stem);
    return made && open_and_lock(folder) && clear_way(folder, record) &&
           write_record(folder, record, false);
}

bool folder_open(struct folder *folder, struct weft_run *run, const char *name)
{
    *folder = (struct folder){.run = run, .descriptor = -1};
    return make_named(folder, name) && open_and_lock(folder);
}

bool folder_finish(const struct folder *folder, const cJSON *record)
{
    if (folder->descriptor < 0)
        return true;
    return write_record(folder, record, true) &&
           (renameat(folder->descriptor, unfinished, folder->descriptor, finished) == 0 ||
            refuse(folder, "write", finished));
}

void folder_close(struct folder *folder)
{
    if (folder->descriptor >= 0) {
        /* Closing would not unlock while a child that the host has forked holds a copy. */
        flock(folder->descriptor, LOCK_UN);
        close(folder->descriptor);
    }
    folder->descriptor = -1;
}
