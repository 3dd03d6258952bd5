/* The processes that a launcher such as mpirun has started together, and parcels of bytes between
 * them. One thread at a time, and never a forked child. A rank that dies ends the job, and so does
 * one that has no memory for a parcel: no call here fails, or waits for the dead.
 *
 * NULL stands for a process that is on its own, in the functions that say so. */
#ifndef ENGINE_BRIDGE_RANKS_H
#define ENGINE_BRIDGE_RANKS_H

#include "engine/bridge/transport.h"
#include "engine/run/message.h"

struct ranks;

/* Parcels from one rank on one channel arrive in order. */
enum channel { CHANNEL_COMMAND, CHANNEL_TOGETHER, CHANNEL_KERNEL, CHANNEL_ALARM, CHANNELS };

/* For the weft command, once, before it starts a thread. *ranks is NULL unless a launcher's
 * environment says that there are several. False, with the cause, if they cannot be reached. */
bool ranks_join(struct ranks **ranks, struct message *why);

/* Every rank calls it, with a transport of its own. */
struct ranks *ranks_over(struct transport *transport);

/* Waits for all to leave, so that none exits before rank 0 has finished. It takes NULL. */
void ranks_leave(struct ranks *ranks);

/* Ends every rank at once, and the launcher exits with `status`. */
WEFT_NORETURN void ranks_abort(struct ranks *ranks, int status);

/* These take NULL. */
uint32_t ranks_self(const struct ranks *ranks);
uint32_t ranks_count(const struct ranks *ranks);
uint32_t ranks_on_machine(const struct ranks *ranks); /* with this one */
uint32_t ranks_cores(const struct ranks *ranks);      /* this one's share; at least 1 */

/* The ranks on this machine that may use the very cores that this one may. It takes NULL. */
struct roommates {
    uint32_t count, place; /* with this one; and how many of them are before it */
    bool are_crowded;      /* there are more ranks than cores for them */
};

struct roommates ranks_roommates(const struct ranks *ranks);

/* As malloc, for a parcel. */
void *ranks_allocate(struct ranks *ranks, size_t size);

/* These never wait. The first copies the bytes, and the second takes them over. A large parcel
 * gets on only while its sender polls, receives or flushes. */
void ranks_send(struct ranks *ranks, uint32_t to, enum channel channel, const void *bytes,
                size_t size);
void ranks_post(struct ranks *ranks, uint32_t to, enum channel channel, void *bytes, size_t size);

/* Waits until all that was sent is on its way. */
void ranks_flush(struct ranks *ranks);

/* `from` may be ANY_RANK. The first is false if nothing has come, and the second waits, mostly
 * asleep. The caller frees the parcel's bytes. */
bool ranks_poll(struct ranks *ranks, uint32_t from, enum channel channel, struct parcel *parcel);
struct parcel ranks_receive(struct ranks *ranks, uint32_t from, enum channel channel);

/* Every rank makes the calls below, in the same order. */

/* Each gets a copy of the bytes that `root` gives. */
struct parcel ranks_broadcast(struct ranks *ranks, uint32_t root, const void *bytes, size_t size);

/* Leaves in every rank's `value` what all of them come to. `merge` gets the lower ranks' first. */
typedef void merger(void *into, const void *other, const void *context);
void ranks_merge(struct ranks *ranks, void *value, size_t size, merger *merge, const void *context);

#endif
