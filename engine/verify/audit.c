#include "engine/verify/audit.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <signal.h>

#include <xxhash.h>

#include "engine/kernel/guard.h"
#include "engine/module/module.h"
#include "engine/state/stores.h"
#include "engine/verify/imports.h"
#include "engine/verify/library.h"
#include "engine/verify/phases.h"
#include "engine/verify/pointers.h"

static const char WRITES_GLOBAL[] = "it writes to the global or static variable";

static struct {
    const struct weft_run *run;
    struct finding *finding;
    bool has_allocator; /* the model imports malloc or its kin */
    bool knows_blocks;  /* so a store to memory that nobody claims is not to a block of scratch */
    struct span globals, thread_locals;
    struct sigaction guard; /* the kernel's handler */
    void (*grow)(size_t words);
    struct reach reach;

    /* Of the running callback. */
    enum role role; /* which an ask hides */
    bool keeps_log, is_portrayed;
    uint64_t payload_hash;
    struct ration looking;
    struct portrait before, after;
} audit;

void audit_open(const struct weft_run *run, const void *library, struct finding *finding)
{
    audit.run = run;
    audit.finding = finding;
    audit.looking = RATION(64);
    audit.has_allocator = imports_with(&run->module->imports, FAULT_MALLOC) != NULL;
    audit.knows_blocks = library || !audit.has_allocator;
    backtrace(finding->frames, 1); /* the first call loads a library, which a handler may not */
    if (library) {
        imports_redirect(library);
        audit.globals = library_protect(library);
    }
}

static void unmask_role(struct finding *finding)
{
    if (finding->step.role == ROLE_ASK)
        finding->step.role = (uint16_t)audit.role;
}

void audit_accuse(const struct finding *finding)
{
    this_undo.is_on = false;
    *audit.finding = *finding;
    unmask_role(audit.finding);
    if (finding->frame_count == 0)
        audit.finding->frame_count = backtrace(audit.finding->frames, MOST_FRAMES);
    weft_fail(&guard_current()->handle, "%s", finding->deed);
}

/* Compilers give no hook to a store that names a global, so it is caught as a fault. The kernel's
 * handler then leaves the callback. */
static void on_fault(int number, siginfo_t *info, void *context)
{
    const struct worker *worker = guard_current();
    struct finding *finding = audit.finding;
    if (worker && span_holds(audit.globals, info->si_addr)) {
        finding_make(finding, worker, FAULT_GLOBAL, WRITES_GLOBAL);
        unmask_role(finding);
        finding->variable = info->si_addr;
        finding->frame_count = backtrace(finding->frames, MOST_FRAMES);
        /* The store's own address is no return address, but is to be read as one. */
        for (int i = 0; i < finding->frame_count; i++)
            if ((uintptr_t)finding->frames[i] == guard_program_counter(context))
                finding->frames[i] = (char *)finding->frames[i] + 1;
    }
    audit.guard.sa_sigaction(number, info, context);
}

static bool is_looking(const struct worker *worker)
{
    return worker->role > ROLE_REPLAY;
}

static bool is_in_payload(const struct event *event, const void *address)
{
    return event && span_holds((struct span){(uintptr_t)(event + 1), event->size}, address);
}

/* The fault of a store to an LP's memory, if that is what it is. */
static void judge_lp_store(const struct worker *worker, const char *address,
                           struct finding *finding)
{
    const struct world *world = worker->world;
    uint32_t owner = pointers_state_owner(world, address);
    const bool is_state = owner != NO_OWNER;
    if (!is_state)
        owner = pointers_heap_owner(world, address);
    if (owner == NO_OWNER)
        return;
    const size_t offset = (uintptr_t)address - (uintptr_t)lp_state(world_lp(world, owner));
    if (is_state && offset >= world->state_bytes)
        finding_make(finding, worker, FAULT_OVERRUN, "it writes outside the bounds of a state");
    else if (is_looking(worker) && is_state)
        finding_make(finding, worker, FAULT_LOOK, "it changes byte %zu of the state of LP %u",
                     offset, owner);
    else if (is_looking(worker))
        finding_make(finding, worker, FAULT_LOOK, "it changes the heap of LP %u", owner);
    else
        finding_make(finding, worker, FAULT_OTHER_LP,
                     "it writes through a pointer into another LP that was not shared: to the %s "
                     "of LP %u",
                     is_state ? "state" : "heap", owner);
}

static void judge_store(const struct worker *worker, const char *address, struct finding *finding)
{
    const struct plan *plan = &worker->world->plan;
    Dl_info object;
    if (is_in_payload(worker->event, address)) {
        finding_make(finding, worker, FAULT_PAYLOAD, "it changes byte %td of its payload",
                     address - (const char *)(worker->event + 1));
    } else if (span_holds((struct span){(uintptr_t)plan->params, plan->model->params_size},
                          address)) {
        finding_make(finding, worker, FAULT_SETUP, "it changes byte %td of the parameters",
                     address - (const char *)plan->params);
    } else if (run_plan_holds(audit.run, address)) {
        finding_make(finding, worker, FAULT_SETUP, "it changes memory from weft_setup_alloc");
    } else if (dladdr(address, &object)) {
        finding_make(finding, worker, FAULT_GLOBAL, WRITES_GLOBAL);
        finding->variable = address;
    } else {
        judge_lp_store(worker, address, finding);
    }
    if (!finding->fault && plan->layer.is_stepped)
        finding_make(finding, worker, audit.has_allocator ? FAULT_MALLOC : FAULT_STALE,
                     "it writes to memory that is no agent's nor the observer's, such as %sa "
                     "newborn's from before an ask, or a block that is freed",
                     audit.has_allocator ? "a block from plain malloc, " : "");
    else if (!finding->fault)
        finding_make(finding, worker, FAULT_MALLOC,
                     "it writes to memory that no LP owns, such as a block from plain malloc, or "
                     "one that is freed");
}

static bool keep_if_allowed(struct worker *worker, const void *address, size_t size)
{
    if (stores_keep_own(worker, address, size))
        return true;
    if (!worker->world->sharing || pointers_heap_owner(worker->world, address) == NO_OWNER ||
        !reach_allows(&audit.reach, worker->handle.id, address))
        return false;
    undo_add(address, size);
    return true;
}

static void on_stray(const void *address, size_t size)
{
    struct worker *worker = guard_current();
    if (!worker || (!is_looking(worker) && keep_if_allowed(worker, address, size)) ||
        imports_lent(address) || span_holds(audit.thread_locals, address))
        return;
    const struct span thread_locals = library_thread_locals(address);
    if (thread_locals.size) {
        audit.thread_locals = thread_locals;
        return;
    }
    struct finding finding = {0};
    judge_store(worker, address, &finding);
    if (finding.fault != FAULT_MALLOC || audit.knows_blocks)
        audit_accuse(&finding);
}

static void on_stepped_store(const void *address, size_t size)
{
    struct finding finding;
    if (!phases_judge(guard_current(), address, size, &finding))
        on_stray(address, size);
    else if (finding.fault)
        audit_accuse(&finding);
}

static void on_full_log(size_t words)
{
    if (!audit.keeps_log)
        this_undo.cursor = guard_current()->stores;
    if ((size_t)(this_undo.end - this_undo.cursor) < words)
        audit.grow(words);
}

/* The kernel has set up its log and its handler only by the first callback. */
static void take_over(const struct worker *worker)
{
    audit.grow = this_undo.grow;
    this_undo.grow = on_full_log;
    this_undo.stray = worker->world->plan.layer.is_stepped ? on_stepped_store : on_stray;
    sigaction(SIGSEGV, NULL, &audit.guard);
    struct sigaction action = audit.guard;
    action.sa_sigaction = on_fault;
    sigaction(SIGSEGV, &action, NULL);
}

static uint64_t hash_payload(const struct event *event)
{
    return event && event->size ? XXH3_64bits(event + 1, event->size) : 0;
}

void audit_begin(struct worker *worker, bool keeps_log)
{
    if (!audit.grow)
        take_over(worker);
    audit.role = worker->role;
    audit.keeps_log = keeps_log;
    audit.payload_hash = hash_payload(worker->event);
    audit.reach.accessed.count = 0;
    audit.is_portrayed = is_looking(worker) && ration_allows(&audit.looking, portrait_cost(worker));
    if (audit.is_portrayed)
        portrait_take(&audit.before, worker);

    this_undo.cursor = worker->stores;
    this_undo.state = (struct span){(uintptr_t)lp_state(worker->lp),
                                    is_looking(worker) ? 0 : worker->world->state_bytes};
    this_undo.random.start = (uintptr_t)worker->handle.random;
    this_undo.segment.size = 0;
    if (worker->world->plan.layer.is_stepped) /* no memory is everyone's to write */
        this_undo.state = this_undo.random = this_undo.stack = (struct span){0};
    this_undo.is_on = true;
}

/* The comparisons find what no hook has reported. */
void audit_end(struct worker *worker)
{
    this_undo.is_on = false;
    struct finding finding;
    char part[PART_SIZE];
    if (hash_payload(worker->event) != audit.payload_hash)
        finding_make(&finding, worker, FAULT_PAYLOAD, "it changes its payload");
    else if (audit.is_portrayed && portrait_differs(&audit.before, &audit.after, worker, part))
        finding_make(&finding, worker, FAULT_LOOK, "%s changes %s",
                     worker->world->plan.layer.is_stepped ? "the observer" : "it", part);
    else if (!imports_find_kept(worker, &finding))
        return;
    audit_accuse(&finding);
}

void audit_abandon(void)
{
    this_undo.is_on = false;
    imports_forget();
}

void audit_note_reach(const void *bytes, size_t size, uint32_t guest)
{
    reach_add(&audit.reach, guard_current(), bytes, size, guest);
}

const struct reach *audit_reach(void)
{
    return &audit.reach;
}
