/* Cross-state access: an event reads and writes, in place, memory that another LP owns.
 *
 * It sees that memory as it is at the event's place in the order of events, and all that it does,
 * to however many LPs, happens at once. Set `shares` in the model, take the memory from
 * weft_malloc, and reach it in either of two ways:
 *
 *     owner:   struct account *theirs = weft_share(lp, mine, sizeof *mine, to);
 *              weft_send(lp, to, delay, OFFER, &theirs, sizeof theirs);
 *
 *     guest:   theirs->balance += 10;                                    (a plain pointer)
 *     or:      struct account *account = weft_access(lp, theirs, sizeof *theirs);
 *              account->balance += 10;                                   (much faster)
 *
 * Only the owner frees or resizes a block. As in any C program, a guest must know by then to leave
 * it alone. Under mpirun, owner and guest need weft_setup_group. docs/cross-state.md has the costs
 * and limits. */
#ifndef WEFT_SHARING_H
#define WEFT_SHARING_H

#include <stddef.h>
#include <stdint.h>

#include <weft/api.h>
#include <weft/lp.h>

/* A pointer by which LP `to`, and no other, may use `size` bytes of a block from now on. It can
 * travel in a payload and be kept in state. `pointer` is to this LP's own memory, or to memory
 * that was shared with it. Two pointers to the same bytes need not compare equal. */
WEFT_API void *weft_share(struct weft_lp *lp, const void *pointer, size_t size, uint32_t to);

/* A pointer to the same `size` bytes, good until this callback returns and not to be kept.
 * `pointer` may be one from weft_share, or the owner's own, such as a link in a shared record. */
WEFT_API void *weft_access(struct weft_lp *lp, const void *pointer, size_t size);

#endif
