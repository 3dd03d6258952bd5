#include "engine/verify/phases.h"

#include <stdio.h>

#include "engine/verify/imports.h"
#include "mm/undo.h"

static const struct {
    enum fault fault;
    const char *deed;
} BREACHES[] = {
    [PHASE_READ] = {FAULT_READ_PHASE, "a write in the read phase"},
    [PHASE_REACH] = {FAULT_REACH, "a write beyond the reach of an atomic ask"},
    [PHASE_HOOK] = {FAULT_HOOK, "a write in `leave` or `arrive`"},
    [PHASE_LOOK] = {FAULT_LOOK, "a write in a callback that only reads"},
};

static bool holds(const void *start, size_t size, const void *address)
{
    return span_holds((struct span){(uintptr_t)start, size}, address);
}

static enum verdict against(struct caption *target, const char *text)
{
    (void)snprintf(target->text, sizeof target->text, "%s", text);
    return VERDICT_OUT_OF_PHASE;
}

/* Each ask has a guard of its own, so the frames above that are the observer's. */
static enum verdict judge_stack(const struct worker *worker, const void *address,
                                struct caption *target)
{
    const struct span stack = {worker->stack_floor, worker->stack_size};
    if (!span_holds(stack, address))
        return VERDICT_NONE;
    if ((uintptr_t)address > (uintptr_t)worker->escape && span_holds(stack, worker->escape))
        return against(target, "a local variable of the observer");
    return VERDICT_ALLOWED;
}

/* What only the observer may write is out of phase here, whoever is running. */
static enum verdict judge_observers(const struct worker *worker, const char *address,
                                    struct caption *target)
{
    const char *state = lp_state(worker->lp);
    if (holds(state, worker->world->plan.state_size, address)) {
        (void)snprintf(target->text, sizeof target->text, "byte %td of the globals in world->state",
                       address - state);
        return VERDICT_OUT_OF_PHASE;
    }
    if (holds(&worker->lp->core.random, sizeof(struct weft_random), address))
        return against(target, "the observer's random stream");
    if (heap_spans(worker->lp->heap, address, 1))
        return against(target, "the observer's heap");
    if (!imports_lent(address))
        return VERDICT_NONE;
    return !worker->world->plan.layer.inspector->actor().text[0] || imports_lent_this_turn(address)
               ? VERDICT_ALLOWED
               : against(target, "a block from malloc that is not this agent's");
}

bool phases_judge(const struct worker *worker, const void *address, size_t size,
                  struct finding *finding)
{
    const struct inspector *inspector = worker->world->plan.layer.inspector;
    finding->fault = FAULT_NONE;
    if (holds(worker->handle.random, sizeof(struct weft_random), address))
        return true;
    struct caption target;
    enum verdict verdict = judge_stack(worker, address, &target);
    if (verdict == VERDICT_NONE)
        verdict = inspector->judge(address, size, &target);
    if (verdict == VERDICT_NONE)
        verdict = judge_observers(worker, address, &target);

    if (verdict == VERDICT_READ_ONLY) {
        finding_make(finding, worker, FAULT_READ_ONLY, "it assigns %s, which is only to read",
                     target.text);
    } else if (verdict == VERDICT_STALE) {
        finding_make(finding, worker, FAULT_STALE,
                     "it writes where no agent is: through a pointer from before an ask, or past "
                     "the last agent");
    } else if (verdict == VERDICT_OUT_OF_PHASE && inspector->phase() != PHASE_FREE) {
        finding_make(finding, worker, BREACHES[inspector->phase()].fault, "%s: it changes %s",
                     BREACHES[inspector->phase()].deed, target.text);
    }
    return verdict != VERDICT_NONE;
}
