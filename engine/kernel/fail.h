/* Model errors found by library code that is given no LP. */
#ifndef ENGINE_KERNEL_FAIL_H
#define ENGINE_KERNEL_FAIL_H

#include <setjmp.h>
#include <stddef.h>

#include <weft/api.h>

/* As weft_fail, for the callback that this thread is in. Outside any callback it returns, and the
 * caller goes on with a harmless value. */
__attribute__((cold)) WEFT_PRINTF(1) void fail_current(const char *format, ...);

/* The same for a caller that has no harmless value. Outside a callback and `setup`, it aborts. */
__attribute__((cold)) WEFT_NORETURN WEFT_PRINTF(1) void fail_for_good(const char *format, ...);

/* Until it is called again with NULL, these two write this thread's first message here, and
 * fail_for_good jumps to `escape`. */
void fail_collect(char *message, size_t size, jmp_buf *escape);

#endif
