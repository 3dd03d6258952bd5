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
