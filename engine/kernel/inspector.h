/* What `weft verify` asks the layer of a stepped model. For the one thread of an audited run,
 * within a callback, except that the leader of any run may take a fingerprint between asks. */
#ifndef ENGINE_KERNEL_INSPECTOR_H
#define ENGINE_KERNEL_INSPECTOR_H

#include <stddef.h>
#include <stdint.h>

/* What the running code may write. */
enum phase {
    PHASE_FREE,  /* the observer, or an ask of unlimited reach */
    PHASE_READ,  /* weft_ask, or the `start` of weft_create */
    PHASE_REACH, /* an atomic ask of limited reach */
    PHASE_HOOK,
    PHASE_LOOK,
};

enum verdict {
    VERDICT_NONE, /* the bytes are not the space's */
    VERDICT_ALLOWED,
    VERDICT_OUT_OF_PHASE,
    VERDICT_READ_ONLY,
    VERDICT_STALE,
};

struct caption {
    char text[160];
};

/* Pointers and padding may make the `variables` of two correct runs differ, but never `places`. */
struct fingerprint {
    uint64_t places;    /* of turtles and links, with their ids and headings */
    uint64_t variables; /* of agents and partitions */
};

struct inspector {
    enum phase (*phase)(void);

    /* For a store that is about to be made. Against it, `target` is as in "byte 8 of patch (1, 2)".
     */
    enum verdict (*judge)(const void *address, size_t size, struct caption *target);

    /* As in "turtle 7 (wolves)". Empty for the observer. */
    struct caption (*actor)(void);

    struct fingerprint (*fingerprint)(void);
};

#endif
