/* Checksums for the bundled models' tables, so that runs with one digest did the same work. */
#ifndef MODELS_CHECKSUM_H
#define MODELS_CHECKSUM_H

#include <stdint.h>
#include <string.h>

/* Adds a value, such that their order matters. A table gets the upper 53 bits, `checksum >> 11`,
 * which a reader that takes them for a double still gets exactly. */
static inline uint64_t fold(uint64_t checksum, uint64_t value)
{
    return ((checksum << 23 | checksum >> 41) ^ value) * UINT64_C(0x9e3779b97f4a7c15);
}

/* A whole number below 2^32, from any list of numbers. A stepped model's reporter returns it for
 * all that its agent holds, and weft_of adds those up. The sum changes with any bit of any agent,
 * but not with the order in which the agents are stored. */
#define CHECKSUM(...) \
    checksum_of((const double[]){__VA_ARGS__}, sizeof((double[]){__VA_ARGS__}) / sizeof(double))

static inline double checksum_of(const double *values, size_t count)
{
    uint64_t hash = count;
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = 0;
        memcpy(&bits, &values[i], sizeof bits);
        hash ^= bits;
        hash = (hash ^ hash >> 32) * UINT64_C(0x9e3779b97f4a7c15);
    }
    return (double)(uint32_t)(hash >> 32);
}

#endif
