/* The user's cache of compiled models. Any number of processes and threads may use it at once.
 *
 * The key is a hash of what is known without the compiler. The file KEY.inputs lists what the last
 * such build read. An entry is a folder, named by a hash of the key and of what those files held.
 * Both appear by a rename and never change, so nobody sees half of one. */
#ifndef ENGINE_MODULE_CACHE_H
#define ENGINE_MODULE_CACHE_H

#include <time.h>

#include "engine/module/files.h"
#include "engine/module/words.h"

enum { CACHE_CAPACITY = 200 }; /* of lists and folders together; the least recently used go */

struct hash {
    char text[33];
};

struct cache {
    struct path root; /* empty if there is no usable cache */
    struct hash key;
    struct timespec began;
};

void cache_open(struct cache *cache, const struct words *facts);

/* The entry for the inputs as they are now. */
bool cache_find(const struct cache *cache, struct path *entry);

/* Makes an empty folder to build in, in the cache or else among the temporary files. */
bool cache_begin(struct cache *cache, struct path *folder);

/* Turns the folder into an entry, and gives its new path. On false it is still the caller's. */
bool cache_keep(const struct cache *cache, const struct words *inputs, struct path *folder);

void cache_discard(const struct cache *cache, const char *entry);

#endif
