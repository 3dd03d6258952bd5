#include "engine/module/cache.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <xxhash.h>

static void hash_add(struct hash *hash, const void *bytes, size_t size)
{
    const XXH128_hash_t parts[] = {XXH3_128bits(hash->text, sizeof hash->text),
                                   XXH3_128bits(bytes, size)};
    const XXH128_hash_t sum = XXH3_128bits(parts, sizeof parts);
    snprintf(hash->text, sizeof hash->text, "%016" PRIx64 "%016" PRIx64, sum.high64, sum.low64);
}

/* Code is loaded from here, so nobody else may be able to put any in. */
static bool is_private(const char *folder)
{
    struct stat status;
    return stat(folder, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
           !(status.st_mode & (S_IWGRP | S_IWOTH));
}

static struct path find_root(void)
{
    const char *cache = getenv("XDG_CACHE_HOME");
    const char *home = getenv("HOME");
    struct path weft = {""};
    if (cache && *cache == '/')
        weft = path_of("%s/weft", cache);
    else if (home && *home == '/')
        weft = path_of("%s/.cache/weft", home);
    if (!*weft.text)
        return weft;
    const struct path root = path_of("%s/models/", weft.text);
    folders_make(root.text);
    struct statvfs disk;
    const bool is_usable = is_private(weft.text) && is_private(root.text) &&
                           statvfs(root.text, &disk) == 0 && !(disk.f_flag & ST_NOEXEC);
    return path_resolved(is_usable ? root.text : "");
}

void cache_open(struct cache *cache, const struct words *facts)
{
    *cache = (struct cache){0};
    if (!facts->is_incomplete)
        cache->root = find_root();
    for (size_t i = 0; i < facts->count; i++)
        hash_add(&cache->key, facts->items[i], strlen(facts->items[i]));
}

static struct path list_of(const struct cache *cache)
{
    return path_of("%s/%s.inputs", cache->root.text, cache->key.text);
}

static bool name_entry(const struct cache *cache, const struct words *inputs, struct path *entry)
{
    struct hash hash = cache->key;
    for (size_t i = 0; i < inputs->count; i++) {
        size_t size = 0;
        char *bytes = file_read(inputs->items[i], &size);
        if (!bytes)
            return false;
        hash_add(&hash, inputs->items[i], strlen(inputs->items[i]));
        hash_add(&hash, bytes, size);
        free(bytes);
    }
    *entry = path_of("%s/%s", cache->root.text, hash.text);
    return inputs->count && !inputs->is_incomplete;
}

static void mark_used(const char *path)
{
    utimensat(AT_FDCWD, path, NULL, 0);
}

bool cache_find(const struct cache *cache, struct path *entry)
{
    char *list = *cache->root.text ? file_read(list_of(cache).text, NULL) : NULL;
    if (!list)
        return false;
    struct words inputs = {0};
    char *rest = list;
    for (const char *line = NULL; (line = strtok_r(rest, "\n", &rest));)
        words_add(&inputs, "%s", line);
    const bool is_found = name_entry(cache, &inputs, entry) && access(entry->text, F_OK) == 0;
    words_free(&inputs);
    free(list);
    if (is_found) {
        mark_used(list_of(cache).text);
        mark_used(entry->text);
    }
    return is_found;
}

static bool make_scratch(const char *parent, struct path *folder)
{
    if (!parent || !*parent)
        return false;
    struct path pattern = path_of("%s/weft-XXXXXX", parent);
    if (!mkdtemp(pattern.text))
        return false;
    *folder = path_resolved(pattern.text);
    return *folder->text;
}

/* The entry vanishes at once, however long its files take. */
void cache_discard(const struct cache *cache, const char *entry)
{
    struct path bin;
    if (make_scratch(cache->root.text, &bin)) {
        rename(entry, path_of("%s/entry", bin.text).text);
        folder_remove(bin.text);
    } else {
        folder_remove(entry);
    }
}

static bool is_before(struct timespec one, struct timespec other)
{
    return one.tv_sec != other.tv_sec ? one.tv_sec < other.tv_sec : one.tv_nsec < other.tv_nsec;
}

/* Counts what the cache holds, which includes what interrupted builds have left. */
static size_t find_oldest(const struct cache *cache, struct path *oldest)
{
    DIR *folder = opendir(cache->root.text);
    if (!folder)
        return 0;
    size_t count = 0;
    struct timespec earliest = {0};
    for (const struct dirent *item = NULL; (item = readdir(folder));) {
        struct stat status;
        if (item->d_name[0] == '.' ||
            fstatat(dirfd(folder), item->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0)
            continue;
        if (count++ == 0 || is_before(status.st_mtim, earliest)) {
            earliest = status.st_mtim;
            *oldest = path_of("%s/%s", cache->root.text, item->d_name);
        }
    }
    closedir(folder);
    return count;
}

/* Leaves room for a list and an entry. It tries a fixed number of times, as removal may fail. */
static void trim(const struct cache *cache)
{
    struct path oldest;
    for (size_t count = find_oldest(cache, &oldest); count + 2 > CACHE_CAPACITY; count--) {
        cache_discard(cache, oldest.text);
        if (find_oldest(cache, &oldest) + 2 <= CACHE_CAPACITY)
            break;
    }
}

bool cache_begin(struct cache *cache, struct path *folder)
{
    clock_gettime(CLOCK_REALTIME, &cache->began);
    trim(cache);
    if (make_scratch(cache->root.text, folder))
        return true;
    *cache->root.text = '\0';
    return make_scratch(getenv("TMPDIR"), folder) || make_scratch("/tmp", folder);
}

/* The compiler may have read something else from a file that has changed since it began. */
static bool are_unchanged(const struct cache *cache, const struct words *inputs)
{
    for (size_t i = 0; i < inputs->count; i++) {
        struct stat status;
        if (stat(inputs->items[i], &status) != 0 || is_before(cache->began, status.st_ctim))
            return false;
    }
    return true;
}

static bool publish_list(const struct cache *cache, const struct words *inputs, const char *folder)
{
    const struct path draft = path_of("%s/inputs", folder);
    FILE *file = fopen(draft.text, "we");
    if (!file)
        return false;
    bool is_written = true;
    for (size_t i = 0; i < inputs->count; i++)
        is_written &= fprintf(file, "%s\n", inputs->items[i]) > 0;
    return fclose(file) == 0 && is_written && rename(draft.text, list_of(cache).text) == 0;
}

bool cache_keep(const struct cache *cache, const struct words *inputs, struct path *folder)
{
    struct path entry;
    /* The rename fails if another process was first. */
    if (!*cache->root.text || !name_entry(cache, inputs, &entry) || !are_unchanged(cache, inputs) ||
        !publish_list(cache, inputs, folder->text) || rename(folder->text, entry.text) != 0)
        return false;
    *folder = entry;
    return true;
}
