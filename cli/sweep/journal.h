/* The results of a sweep so far: a file to which each is appended as it comes, with a checksum. A
 * kill at any moment loses at most the one being written. Of two for one run, the later counts.
 * On false or NULL the design's base has failed. */
#ifndef CLI_SWEEP_JOURNAL_H
#define CLI_SWEEP_JOURNAL_H

#include <sys/types.h>

#include "cli/sweep/design.h"
#include "cli/sweep/result.h"
#include "cli/sweep/store.h"

enum { NO_ENDING = ENDINGS };

struct journal {
    const struct design *design;
    const struct store *store;
    int file;
    off_t length;
    off_t *offsets;   /* by the run's number */
    uint8_t *endings; /* likewise; NO_ENDING for a run without a result */
    uint32_t count;   /* of the runs that have one */
    struct result *buffer;
};

/* Reads what is there, and changes nothing. It refuses a journal with more replications than the
 * design. Call journal_close whatever the answer. */
bool journal_open(struct journal *journal, const struct design *design, const struct store *store);
void journal_close(struct journal *journal);

/* Creates the file, or cuts off what is not whole at its end. */
bool journal_begin(struct journal *journal);

bool journal_add(struct journal *journal, struct result *result);

/* Of a run that has one. Valid until the next call. */
const struct result *journal_read(const struct journal *journal, uint32_t run);

#endif
