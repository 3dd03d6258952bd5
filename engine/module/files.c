#include "engine/module/files.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <xxhash.h>

#include "engine/run/shortage.h"

struct path path_of(const char *format, ...)
{
    struct path path;
    va_list arguments;
    va_start(arguments, format);
    if ((size_t)vsnprintf(path.text, sizeof path.text, format, arguments) >= sizeof path.text)
        *path.text = '\0';
    va_end(arguments);
    return path;
}

struct path path_resolved(const char *path)
{
    struct path resolved;
    if (!realpath(path, resolved.text))
        *resolved.text = '\0';
    return resolved;
}

bool path_ends_with(const char *path, const char *ending)
{
    const size_t length = strlen(path);
    return length >= strlen(ending) && strcmp(path + length - strlen(ending), ending) == 0;
}

char *file_read(const char *path, size_t *size)
{
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;
    if (!file)
        return NULL;
    char *bytes = calloc(1, (size_t)status.st_size + 1);
    const size_t count = bytes ? fread(bytes, 1, (size_t)status.st_size, file) : 0;
    if (ferror(file)) {
        free(bytes);
        bytes = NULL;
    }
    fclose(file);
    if (size)
        *size = count;
    return bytes;
}

bool file_write(const char *path, const char *text)
{
    FILE *file = fopen(path, "we");
    if (!file)
        return false;
    const bool written = fputs(text, file) >= 0;
    return fclose(file) == 0 && written;
}

bool file_write_all(int descriptor, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t written = write(descriptor, (const char *)bytes + done, size - done);
        if (written < 0 && errno != EINTR)
            return false;
        done += written > 0 ? (size_t)written : 0;
    }
    return true;
}

bool file_hash(const char *path, uint64_t *hash)
{
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "re") : NULL;
    if (!file)
        return false;
    XXH3_state_t *state = XXH3_createState();
    const bool has_state = state && XXH3_64bits_reset(state) == XXH_OK;
    char block[16 << 10];
    while (has_state && !feof(file) && !ferror(file))
        XXH3_64bits_update(state, block, fread(block, 1, sizeof block, file));
    const bool is_whole = has_state && !ferror(file);
    if (is_whole)
        *hash = XXH3_64bits_digest(state);
    XXH3_freeState(state);
    fclose(file);
    return is_whole;
}

bool file_settle(int descriptor)
{
    return fdatasync(descriptor) == 0 || errno == EINVAL || errno == ENOSYS;
}

bool folders_make(const char *path)
{
    for (const char *slash = path; *slash && (slash = strchr(slash + 1, '/'));)
        if (mkdir(path_of("%.*s", (int)(slash - path), path).text, S_IRWXU) != 0 &&
            is_shortage(errno))
            return false;
    return true;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    remove(path);
    return 0;
}

void folder_remove(const char *path)
{
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}
