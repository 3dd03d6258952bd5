/* What the instrumented copy of a model calls before each store. The compiler inserts the calls
 * under other names, and the build renames them to these. */
#ifndef ENGINE_STATE_HOOKS_H
#define ENGINE_STATE_HOOKS_H

#include <stddef.h>

#include <weft/api.h>

WEFT_API void weft_hook_store1(const void *address);
WEFT_API void weft_hook_store2(const void *address);
WEFT_API void weft_hook_store4(const void *address);
WEFT_API void weft_hook_store8(const void *address);
WEFT_API void weft_hook_store16(const void *address);
WEFT_API void weft_hook_store(const void *address, size_t size);

/* For the calls that the compiler inserts for other reasons. */
WEFT_API void weft_hook_nothing(void);

#endif
