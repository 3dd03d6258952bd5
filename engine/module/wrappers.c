/* What a twin calls in place of the functions that recipe.txt lists as wrapped. Each logs the bytes
 * that the real one will write, and then calls it. For any thread. */
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <weft/api.h>

#include "mm/undo.h"

/* Begins a definition, which the compiler checks against the real function's type. */
#define WRAPPER(type, name)                     \
    WEFT_API __typeof__(name) weft_hook_##name; \
    type weft_hook_##name

/* objcopy gives no two symbols the same new name. */
#define ALIAS(prefix, name)                                                            \
    WEFT_API __typeof__(name) weft_hook_##prefix##_##name __attribute__((alias("weft_" \
                                                                               "hook_" #name)))

/* NOLINTBEGIN(clang-analyzer-security.insecureAPI.*,bugprone-macro-parentheses,readability-inconsistent-declaration-parameter-name)
 */

#define WRAP_COPY(type, name)                                       \
    WRAPPER(type *, name)(type * to, const type *from, size_t size) \
    {                                                               \
        undo_note(to, size);                                        \
        return name(to, from, size);                                \
    }

WRAP_COPY(void, memcpy)
WRAP_COPY(void, memmove)
WRAP_COPY(void, mempcpy)
WRAP_COPY(char, strncpy)
WRAP_COPY(char, stpncpy)

/* glibc's declaration would forbid reading the old bytes. */
WEFT_API void *weft_hook_memccpy(void *to, const void *from, int last, size_t size);
void *weft_hook_memccpy(void *to, const void *from, int last, size_t size)
{
    const char *found = memchr(from, last, size);
    undo_note(to, found ? (size_t)(found - (const char *)from) + 1 : size);
    return memccpy(to, from, last, size);
}

WRAPPER(void *, memset)(void *to, int byte, size_t size)
{
    undo_note(to, size);
    return memset(to, byte, size);
}

ALIAS(asan, memcpy);
ALIAS(asan, memmove);
ALIAS(asan, memset);

WRAPPER(void, bcopy)(const void *from, void *to, size_t size)
{
    weft_hook_memmove(to, from, size);
}

WRAPPER(void, bzero)(void *to, size_t size)
{
    weft_hook_memset(to, 0, size);
}

WRAPPER(void, explicit_bzero)(void *to, size_t size)
{
    weft_hook_memset(to, 0, size);
}

WRAPPER(char *, strcpy)(char *to, const char *from)
{
    return weft_hook_memcpy(to, from, strlen(from) + 1);
}

WRAPPER(char *, stpcpy)(char *to, const char *from)
{
    return (char *)weft_hook_mempcpy(to, from, strlen(from) + 1) - 1;
}

WRAPPER(char *, strcat)(char *to, const char *from)
{
    weft_hook_strcpy(to + strlen(to), from);
    return to;
}

WRAPPER(char *, strncat)(char *to, const char *from, size_t most)
{
    undo_note(to + strlen(to), strnlen(from, most) + 1);
    return strncat(to, from, most);
}

/* Formats once more to learn the length, since `room` may overstate the buffer. */
__attribute__((format(printf, 3, 0))) static void note_text(const char *to, size_t room,
                                                            const char *format, va_list arguments)
{
    if (!this_undo.is_on || room == 0 || span_holds(this_undo.stack, to))
        return;
    va_list copy;
    va_copy(copy, arguments);
    const int length = vsnprintf(NULL, 0, format, copy);
    va_end(copy);
    undo_note(to, length >= 0 && (size_t)length < room ? (size_t)length + 1 : room);
}

WRAPPER(int, vsnprintf)(char *to, size_t room, const char *format, va_list arguments)
{
    note_text(to, room, format, arguments);
    return vsnprintf(to, room, format, arguments);
}

WRAPPER(int, vsprintf)(char *to, const char *format, va_list arguments)
{
    note_text(to, SIZE_MAX, format, arguments);
    return vsprintf(to, format, arguments);
}

WRAPPER(int, snprintf)(char *to, size_t room, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = weft_hook_vsnprintf(to, room, format, arguments);
    va_end(arguments);
    return length;
}

WRAPPER(int, sprintf)(char *to, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = weft_hook_vsprintf(to, format, arguments);
    va_end(arguments);
    return length;
}

typedef int comparison(const void *one, const void *other);
typedef int comparison_with(const void *one, const void *other, void *context);

WRAPPER(void, qsort)(void *items, size_t count, size_t size, comparison *compare)
{
    undo_note(items, count * size);
    qsort(items, count, size, compare);
}

WRAPPER(void, qsort_r)
(void *items, size_t count, size_t size, comparison_with *compare, void *context)
{
    undo_note(items, count * size);
    qsort_r(items, count, size, compare, context);
}

#define WRAP_SECOND_RESULT(real, name, second)   \
    WRAPPER(real, name)(real x, second * result) \
    {                                            \
        undo_note(result, sizeof *result);       \
        return name(x, result);                  \
    }

#define WRAP_MATHS(real, suffix)                                      \
    WRAP_SECOND_RESULT(real, frexp##suffix, int)                      \
    WRAP_SECOND_RESULT(real, modf##suffix, real)                      \
    WRAP_SECOND_RESULT(real, lgamma##suffix##_r, int)                 \
    WRAPPER(real, remquo##suffix)(real x, real y, int *quotient)      \
    {                                                                 \
        undo_note(quotient, sizeof *quotient);                        \
        return remquo##suffix(x, y, quotient);                        \
    }                                                                 \
    WRAPPER(void, sincos##suffix)(real x, real * sine, real * cosine) \
    {                                                                 \
        undo_note(sine, sizeof *sine);                                \
        undo_note(cosine, sizeof *cosine);                            \
        sincos##suffix(x, sine, cosine);                              \
    }

WRAP_MATHS(double, )
WRAP_MATHS(float, f)
WRAP_MATHS(long double, l)

static char **noted_end(char **end)
{
    if (end)
        undo_note(end, sizeof *end);
    return end;
}

#define WRAP_TO_REAL(type, name)                      \
    WRAPPER(type, name)(const char *text, char **end) \
    {                                                 \
        return name(text, noted_end(end));            \
    }

#define WRAP_TO_INTEGER(type, name)                             \
    WRAPPER(type, name)(const char *text, char **end, int base) \
    {                                                           \
        return name(text, noted_end(end), base);                \
    }                                                           \
    ALIAS(c23, name)

WRAP_TO_REAL(double, strtod)
WRAP_TO_REAL(float, strtof)
WRAP_TO_REAL(long double, strtold)
WRAP_TO_INTEGER(long, strtol);
WRAP_TO_INTEGER(unsigned long, strtoul);
WRAP_TO_INTEGER(long long, strtoll);
WRAP_TO_INTEGER(unsigned long long, strtoull);
WRAP_TO_INTEGER(intmax_t, strtoimax);
WRAP_TO_INTEGER(uintmax_t, strtoumax);

/* NOLINTEND(clang-analyzer-security.insecureAPI.*,bugprone-macro-parentheses,readability-inconsistent-declaration-parameter-name)
 */
