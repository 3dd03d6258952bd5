/* What came of one run. These bytes travel from a worker process and lie in the journal, so their
 * layout, in little-endian order, is part of the folder's format. */
#ifndef CLI_SWEEP_RESULT_H
#define CLI_SWEEP_RESULT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "engine/run/message.h"

/* A longer series is thinned to every 2nd, 4th, 8th ... sample, and the last. */
enum { MAX_KEPT_SAMPLES = 256 };

enum ending {
    ENDED_WELL,
    ENDED_IN_FAILURE,
    ENDED_IN_CRASH,
    ENDED_OUT_OF_MEMORY,
    ENDED_IN_REFUSAL,
    ENDINGS
};

/* Of a run that did not end well there is only the error: the rest may depend on timing. */
struct result {
    uint64_t checksum; /* of all that follows it; set by the journal */
    uint32_t setting, replication;
    uint32_t ending;
    uint32_t samples, width; /* a sample is its time, and then the measures */
    uint32_t text_size;
    char stop_reason[16], digest[32]; /* padded with zeros, if there is room */
    double end_time;
    uint64_t events;
    double values[]; /* and then texts that each end with a zero: the error, or else the notes */
};

_Static_assert(sizeof(struct result) == 96 && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
               "the journal's format");
_Static_assert(MAX_KEPT_SAMPLES == 256 && MESSAGE_SIZE >= 6144, "stored results must still fit");

static inline size_t result_capacity(uint32_t measures)
{
    return sizeof(struct result) + sizeof(double) * (MAX_KEPT_SAMPLES + 1) * (measures + 1) +
           MESSAGE_SIZE;
}

static inline size_t result_size(const struct result *result)
{
    return sizeof *result + sizeof(double) * result->samples * result->width + result->text_size;
}

/* Whether the fixed part is within bounds, so that the rest fits in result_capacity. */
static inline bool result_fits(const struct result *result, uint32_t measures)
{
    return result->ending < ENDINGS && result->width == measures + 1 &&
           result->samples <= MAX_KEPT_SAMPLES + 1 && result->text_size <= MESSAGE_SIZE;
}

static inline double *result_sample(const struct result *result, uint32_t sample)
{
    return (double *)result->values + (size_t)sample * result->width;
}

static inline char *result_text(const struct result *result)
{
    return (char *)result_sample(result, result->samples);
}

#endif
