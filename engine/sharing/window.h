/* Guest windows: turning a touch of a plain pointer into a visit.
 *
 * The first touch of a closed page traps. The handler visits the owner and opens the page. A trap
 * costs as much as a thousand events, so the page stays open on a lease, and every event in that
 * window visits the owner beforehand until the lease lapses. LPs that have the same window never
 * run at once. */
#ifndef ENGINE_SHARING_WINDOW_H
#define ENGINE_SHARING_WINDOW_H

#include "engine/sharing/sharing.h"

bool windows_open(struct world *world);

/* Closes the windows that callbacks outside speculation have opened. For the leader, before a
 * parallel stretch. */
void windows_reset(struct world *world);

/* The address of these bytes in the window of LP `guest`, which may use them from now on. For any
 * thread. */
void *window_admit(struct sharing *sharing, uint32_t guest, size_t offset, size_t size);

/* Locks the LP's window as visitor.window, if windows are in use. False if it is busy. The rest
 * up to window_end are for when it has. */
bool window_begin(struct worker *worker, uint32_t id);

/* Before the handler: visits the owners of the leased pages. It may leave by a trap. */
void window_visit_leases(struct worker *worker);

/* After the event has got a lock or shared something, and so may come by a new pointer into a page
 * that is already open: saves the bytes admitted since. It may be called without a window. */
void window_catch_up(struct worker *worker);

/* After the handler: extends the leases of the pages that it wrote. */
void window_renew(struct worker *worker);
void window_end(struct worker *worker);

/* Under a survey, which has to see every visit, pages stay open for one event. This is for after
 * it. */
void window_close_watched(struct worker *worker);

static inline bool window_holds(const struct worker *worker, const void *address)
{
    return worker->world->sharing && commons_in_window(&worker->world->sharing->commons, address);
}

/* For the SIGSEGV handler. The access can then be tried again, unless this leaves by a trap. */
void window_fault(struct worker *worker, const void *address);

#endif
