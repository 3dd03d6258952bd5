/* Comes before each source of a twin. It includes nothing, so that the source may still choose its
 * feature macros. */
#ifndef ENGINE_MODULE_PRELUDE_H
#define ENGINE_MODULE_PRELUDE_H

void *weft_hook_memcpy(void *to, const void *from, __SIZE_TYPE__ size);
void *weft_hook_memmove(void *to, const void *from, __SIZE_TYPE__ size);
void *weft_hook_memset(void *to, int byte, __SIZE_TYPE__ size);
void weft_hook_store(const volatile void *address, __SIZE_TYPE__ size);

typedef __UINT32_TYPE__ __attribute__((may_alias, aligned(1))) weft_any_4_bytes;
typedef __UINT64_TYPE__ __attribute__((may_alias, aligned(1))) weft_any_8_bytes;

/* The usual way to reinterpret a number stays an assignment. */
extern __inline__ __attribute__((always_inline, gnu_inline)) void *
memcpy(void *__restrict to, const void *__restrict from, __SIZE_TYPE__ size)
{
    if (__builtin_constant_p(size) && size == 4)
        *(weft_any_4_bytes *)to = *(const weft_any_4_bytes *)from;
    else if (__builtin_constant_p(size) && size == 8)
        *(weft_any_8_bytes *)to = *(const weft_any_8_bytes *)from;
    else
        weft_hook_memcpy(to, from, size);
    return to;
}

#ifndef __clang__
/* gcc gives these builtins no hook, or drops the hook of a later store to what they have read. */
int memcmp(const void *one, const void *other, __SIZE_TYPE__ size);
#define __builtin_memcmp memcmp
#define __builtin_memcpy memcpy
#define __builtin_memmove weft_hook_memmove
#define __builtin_memset weft_hook_memset

#define WEFT_NOTED(pointer, size)           \
    __extension__({                         \
        __auto_type weft_noted = (pointer); \
        weft_hook_store(weft_noted, size);  \
        weft_noted;                         \
    })
#define __atomic_test_and_set(flag, order) __atomic_test_and_set(WEFT_NOTED(flag, 1), order)
#define __atomic_clear(flag, order) __atomic_clear(WEFT_NOTED(flag, 1), order)
#define __atomic_compare_exchange(place, expected, ...) \
    __atomic_compare_exchange(place, WEFT_NOTED(expected, sizeof *weft_noted), __VA_ARGS__)
#define __atomic_compare_exchange_n(place, expected, ...) \
    __atomic_compare_exchange_n(place, WEFT_NOTED(expected, sizeof *weft_noted), __VA_ARGS__)
#endif

#endif
