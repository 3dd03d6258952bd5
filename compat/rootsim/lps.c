#include "compat/rootsim/lps.h"

#include <inttypes.h>
#include <signal.h>
#include <string.h>

#include "compat/rootsim/log.h"

/* The model's types from VOTE on travel as WRAPPED, with the true type ahead of the payload. */
enum { VOTE = WEFT_MAX_TYPE - 1, WRAPPED = WEFT_MAX_TYPE };

struct wrapped {
    uint64_t type;
    char payload[];
};

struct session session;
_Thread_local struct weft_lp *this_lp;

void refuse_outsider(const char *function)
{
    if (!atomic_exchange_explicit(&session.is_misused, true, memory_order_relaxed))
        log_error(&session.configuration,
                  "%s was called outside the dispatcher, where there is no LP; call it in LP_INIT "
                  "or in an event",
                  function);
}

static uint32_t teller_of(const struct weft_lp *lp)
{
    return lp->lps - 1;
}

/* As in ROOT-Sim, a higher type goes first. */
static int32_t priority_of(uint32_t type)
{
    return (int32_t)(type < 2 * WEFT_MAX_PRIORITY ? type : 2 * WEFT_MAX_PRIORITY) -
           WEFT_MAX_PRIORITY;
}

/* The copy is in the LP's heap, since an event that is left by force could not free any other. */
static void send_wrapped(struct weft_lp *lp, uint32_t to, double time, uint32_t type,
                         const void *payload, size_t size)
{
    struct wrapped *wrapped = weft_malloc(lp, sizeof *wrapped + size);
    wrapped->type = type;
    if (size)
        memcpy(wrapped->payload, payload, size);
    weft_send_at(lp, to, time, priority_of(type), WRAPPED, wrapped, sizeof *wrapped + size);
    weft_free(lp, wrapped);
}

__attribute__((noinline)) static void send_unusual(lp_id_t to, double time, uint32_t type,
                                                   const void *payload, size_t size)
{
    struct weft_lp *lp = this_lp;
    if (!lp) {
        refuse_outsider("ScheduleNewEvent");
    } else if (!session.is_finishing) {
        WEFT_CHECK(lp, to < teller_of(lp),
                   "sent an event to LP %" PRIu64 ", but the LPs are 0 to %u", to,
                   teller_of(lp) - 1);
        send_wrapped(lp, (uint32_t)to, time, type, payload, size);
    }
}

void ScheduleNewEvent(lp_id_t to, simtime_t time, unsigned type, const void *payload, unsigned size)
{
    struct weft_lp *lp = this_lp;
    if (lp && to < teller_of(lp) && type < VOTE && !session.is_finishing)
        weft_send_at(lp, (uint32_t)to, time, priority_of(type), type, payload, size);
    else
        send_unusual(to, time, type, payload, size);
}

void SetState(void *state)
{
    if (this_lp)
        ((struct seat *)this_lp->state)->state = state;
    else
        refuse_outsider("SetState");
}

/* weft_stop may leave the event at once, so it waits until the dispatcher has returned. */
void RootsimStop(void)
{
    if (this_lp)
        ((struct seat *)this_lp->state)->has_stopped = true;
    else
        atomic_store_explicit(&session.is_stop_wanted, true, memory_order_relaxed);
}

static void send_vote(struct weft_lp *lp, uint32_t to)
{
    weft_send_at(lp, to, lp->now, WEFT_MAX_PRIORITY, VOTE, NULL, 0);
}

/* A vote goes by way of its own LP. Were it marked as cast straight away, a callback that looks at
 * a clock could first agree in a replay, which sends nothing, and the run would never end. */
static void handle_vote(struct weft_lp *lp)
{
    struct seat *seat = lp->state;
    seat->own_events++;
    if (lp->id == teller_of(lp)) {
        if (seat->own_events == teller_of(lp))
            weft_stop(lp);
    } else if (!seat->has_agreed) {
        seat->has_agreed = true;
        send_vote(lp, teller_of(lp));
    }
}

static inline void dispatch(struct weft_lp *lp, uint32_t type, const void *payload, size_t size)
{
    const struct seat *seat = lp->state;
    this_lp = lp;
    session.configuration.dispatcher(lp->id, lp->now, type, payload, (unsigned)size, seat->state);
    if (!seat->has_agreed && session.configuration.committed(lp->id, seat->state))
        send_vote(lp, lp->id);
    if (seat->has_stopped || atomic_load_explicit(&session.is_stop_wanted, memory_order_relaxed))
        weft_stop(lp);
}

static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    const struct wrapped *wrapped = event->data;
    if (__builtin_expect(event->type < VOTE, 1))
        dispatch(lp, event->type, event->data, event->size);
    else if (event->type == WRAPPED)
        dispatch(lp, (uint32_t)wrapped->type, wrapped->payload, event->size - sizeof *wrapped);
    else
        handle_vote(lp);
}

/* On a worker, a handler's RootsimStop would pass for an event's, and could be undone with it. */
static void leave_signals_to_other_threads(void)
{
    static const int OWN[] = {SIGSEGV, SIGBUS, SIGFPE,  SIGILL,  SIGTRAP, SIGABRT,
                              SIGURG,  SIGSYS, SIGPIPE, SIGXFSZ, SIGPROF};
    sigset_t blocked;
    sigfillset(&blocked);
    for (size_t i = 0; i < sizeof OWN / sizeof *OWN; i++)
        sigdelset(&blocked, OWN[i]);
    pthread_sigmask(SIG_BLOCK, &blocked, NULL);
}

/* Every worker starts with at least one LP. */
static void init(struct weft_lp *lp)
{
    if (!this_lp)
        leave_signals_to_other_threads();
    this_lp = lp;
    if (lp->id != teller_of(lp))
        dispatch(lp, LP_INIT, NULL, 0);
}

static void finish(struct weft_lp *lp)
{
    const struct seat *seat = lp->state;
    this_lp = lp;
    session.is_finishing = true;
    session.own_events += seat->own_events;
    if (lp->id == teller_of(lp))
        session.have_all_agreed = seat->own_events == teller_of(lp);
    else
        session.configuration.dispatcher(lp->id, 0, LP_FINI, NULL, 0, seat->state);
}

static void setup(struct weft_setup *setup)
{
    const double end = session.configuration.termination_time;
    setup->lps = (uint32_t)session.configuration.lps + 1;
    setup->duration = end > 0 && end < SIMTIME_MAX ? end : SIMTIME_MAX;
}

const struct weft_model rootsim_model = {
    .name = "rootsim",
    .state_size = sizeof(struct seat),
    .setup = setup,
    .init = init,
    .handle = handle,
    .finish = finish,
};
