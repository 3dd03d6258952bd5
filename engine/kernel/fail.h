/* Model errors found by library code that is given no LP. */
#ifndef ENGINE_KERNEL_FAIL_H
#define ENGINE_KERNEL_FAIL_H

#include <stddef.h>

#include <weft/api.h>

/* As weft_fail, for the callback that this thread is in. Outside any callback it returns, and the
 * caller goes on with a harmless value. */
__attribute__((cold)) WEFT_PRINTF(1) void fail_current(const char *format, ...);

/* Until it is called again with NULL, fail_current on this thread writes its first message here. */
void fail_collect(char *message, size_t size);

#endif
