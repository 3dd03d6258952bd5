/* Hints to the compiler and the processor, for the path that every event takes. */
#ifndef MM_MACHINE_H
#define MM_MACHINE_H

#include <stddef.h>
#include <string.h>

#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define HOT_INLINE static inline __attribute__((always_inline))

enum { CACHE_LINE = 64 };

/* Keeps a field away from what other threads write. Processors fetch lines in pairs. */
#define OWN_LINE _Alignas(2 * CACHE_LINE)

static inline size_t round_up(size_t size, size_t power_of_two)
{
    return (size + power_of_two - 1) & ~(power_of_two - 1);
}

/* memcpy for a size that is a multiple of 8 and usually too small to be worth a call. */
HOT_INLINE void copy_words(void *to, const void *from, size_t size)
{
    if (UNLIKELY(size > 128)) {
        memcpy(to, from, size);
        return;
    }
    size_t at = 0;
    for (; at + 16 <= size; at += 16) {
        memcpy((char *)to + at, (const char *)from + at, 16);
        __asm__("" : "+r"(at)); /* or the compiler turns the loop back into a call */
    }
    if (size & 8)
        memcpy((char *)to + at, (const char *)from + at, 8);
}

/* Takes the line from other cores too. Compilers use a weaker hint unless told the processor. */
HOT_INLINE void prefetch_to_write(const void *address)
{
#if defined(__x86_64__)
    __asm__("prefetchw (%0)" : : "r"(address));
#else
    __builtin_prefetch(address, 1);
#endif
}

static inline void spin_pause(void)
{
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("yield");
#endif
}

#endif
