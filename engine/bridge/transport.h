/* What carries bytes between ranks. The plug-in built from mpi_transport.c is one, and the only
 * code that knows MPI. One thread at a time. A transport that fails ends the job. */
#ifndef ENGINE_BRIDGE_TRANSPORT_H
#define ENGINE_BRIDGE_TRANSPORT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ANY_RANK UINT32_MAX

enum { MAX_PARCEL = INT32_MAX }; /* bytes */

struct parcel {
    uint32_t from;
    size_t size;
    void *bytes; /* from malloc, with a zero after the last; the receiver frees them */
};

struct transport {
    uint32_t self, count;
    uint32_t machine; /* the lowest rank on this one's machine */

    /* Takes over `bytes`, which are from malloc, and never waits. Parcels from one rank with one
     * tag arrive in order. */
    void (*post)(struct transport *transport, uint32_t to, uint32_t tag, void *bytes, size_t size);

    /* False if none has come. Parcels that were posted may need these calls to get on. */
    bool (*take)(struct transport *transport, uint32_t from, uint32_t tag, struct parcel *parcel);

    /* Whether some parcel that was posted still needs them. */
    bool (*is_sending)(struct transport *transport);

    void (*close)(struct transport *transport);
    void (*abort)(struct transport *transport, int status); /* ends every rank */
};

/* What the plug-in exports. NULL if MPI does not start, or `version` is not the plug-in's. */
typedef struct transport *transport_opener(const char *version);
#define TRANSPORT_OPENER "weft_open_transport"

#endif
