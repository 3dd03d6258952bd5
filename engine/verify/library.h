/* Changes to a shared library that is loaded, which last as long as the process. The library is
 * named by any address in it. No other thread may be using it. */
#ifndef ENGINE_VERIFY_LIBRARY_H
#define ENGINE_VERIFY_LIBRARY_H

#include <link.h>

#include "mm/undo.h"

typedef void any_function(void);

/* The loader's record of the library or program that holds the address, or NULL. */
const struct link_map *library_of(const void *address);

/* Makes it call `choose(name)` in place of each function that it imports, unless that is NULL. */
void library_redirect(const void *library, any_function *(*choose)(const char *name));

/* Makes its globals read-only, and returns where they are. */
struct span library_protect(const void *library);

/* The calling thread's variables of whichever library has the address among them; or none. */
struct span library_thread_locals(const void *address);

#endif
