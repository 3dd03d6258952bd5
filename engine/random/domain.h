/* The check of a distribution's arguments. */
#ifndef ENGINE_RANDOM_DOMAIN_H
#define ENGINE_RANDOM_DOMAIN_H

#include "engine/kernel/fail.h"

/* Fails the current callback unless `condition` holds. Outside a callback the enclosing function
 * returns `harmless`. State the condition positively, so that NaN breaks it. */
#define REQUIRE(condition, harmless, ...)        \
    do {                                         \
        if (__builtin_expect(!(condition), 0)) { \
            fail_current(__VA_ARGS__);           \
            return harmless;                     \
        }                                        \
    } while (0)

#endif
