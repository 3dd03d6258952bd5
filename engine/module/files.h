/* Whole files and folders, for any thread. After a failure errno says why. */
#ifndef ENGINE_MODULE_FILES_H
#define ENGINE_MODULE_FILES_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <weft/api.h>

/* Returned by value, so that `path_of(...).text` can be an argument. */
struct path {
    char text[PATH_MAX];
};

/* A path that is too long comes out empty, and so names no file. */
WEFT_PRINTF(1) struct path path_of(const char *format, ...);

/* Absolute and without links, or empty if there is no such file. */
struct path path_resolved(const char *path);

bool path_ends_with(const char *path, const char *ending);

/* A regular file, with a zero byte after it, for the caller to free; or NULL. `size` may be NULL.
 */
char *file_read(const char *path, size_t *size);
bool file_write(const char *path, const char *text);

bool file_write_all(int descriptor, const void *bytes, size_t size);

/* The 64-bit XXH3 of a regular file. Sweeps store it, so it can never change. */
bool file_hash(const char *path, uint64_t *hash);

/* Waits until the file is on the disk, where the file system can tell. Some report a full disk only
 * then. */
bool file_settle(int descriptor);

/* Makes the folders above the last slash, for the user alone. False only for a shortage. */
bool folders_make(const char *path);

/* Removes a file, or a folder with all that it holds. It follows no link. */
void folder_remove(const char *path);

#endif
