#include "engine/kernel/guard.h"

#include <link.h>
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

#include "engine/sharing/window.h"

/* Debuggers let SIGURG pass quietly, but ThreadSanitizer would hold it back until the loop ends. */
#ifdef __SANITIZE_THREAD__
#define SIGEVICT SIGSYS
#else
#define SIGEVICT SIGURG
#endif

enum {
    /* A trapped visit may replay events on it. Linux's frame, 12 KiB with AMX, is nothing. */
    SIGNAL_STACK_BYTES = 8 << 20,
    SIGNAL_GUARD_BYTES = 1 << 20, /* below it, so that an overflow faults */
    NULL_PAGE = 4096,
};

static const int SIGNALS[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT, SIGEVICT};
enum { SIGNAL_COUNT = sizeof SIGNALS / sizeof *SIGNALS };

static const char BAD_POINTER[] = "it used an invalid pointer, or overflowed the stack";

/* Signal handlers belong to the process, so the runs in it share these. */
static pthread_mutex_t handlers_lock = PTHREAD_MUTEX_INITIALIZER;
static uint32_t open_guards;
static struct sigaction earlier[NSIG];

/* This model of thread storage never allocates, so a signal handler may use it. */
static _Thread_local struct worker *this_worker __attribute__((tls_model("initial-exec")));

static _Thread_local stack_t earlier_stack; /* a sanitizer's */

struct worker *guard_current(void)
{
    struct worker *worker = this_worker;
    if (!worker || atomic_load_explicit(&worker->place, memory_order_relaxed) == IN_ENGINE)
        return NULL;
    return worker;
}

enum trap guard_run(struct worker *worker, void (*body)(struct worker *worker))
{
    sigjmp_buf escape;
    sigjmp_buf *const outer = worker->escape;
    if (sigsetjmp(escape, 0)) {
        worker->escape = outer;
        return worker->trap;
    }
    worker->escape = &escape;
    body(worker);
    worker->escape = outer;
    return TRAP_NONE;
}

void guard_leave(struct worker *worker, enum trap trap)
{
    worker_move(worker, IN_ENGINE);
    worker->trap = trap;
    worker->rows.size = 0;
    siglongjmp(*worker->escape, 1);
}

void guard_overflow(struct worker *worker)
{
    memcpy(worker->message, BAD_POINTER, sizeof BAD_POINTER);
    guard_leave(worker, TRAP_FAILED);
}

void guard_exhausted(void)
{
    guard_leave(this_worker, TRAP_EXHAUSTED);
}

/* As Linux would have: a handler for crashes often counts on SA_RESETHAND to end the process. */
static void call_earlier(int number, siginfo_t *info, void *context)
{
    const struct sigaction action = earlier[number];
    sigset_t blocked = action.sa_mask;
    if (!(action.sa_flags & SA_NODEFER))
        sigaddset(&blocked, number);
    pthread_sigmask(SIG_BLOCK, &blocked, NULL); /* until our own handler returns */
    if ((unsigned)action.sa_flags & SA_RESETHAND)
        earlier[number].sa_handler = SIG_DFL;
    if (action.sa_flags & SA_SIGINFO)
        action.sa_sigaction(number, info, context);
    else
        action.sa_handler(number);
}

static void pass_on(int number, siginfo_t *info, void *context)
{
    const struct sigaction *action = &earlier[number];
    const bool was_sent = info->si_code <= 0 || number == SIGURG;
    if (action->sa_handler == SIG_IGN && was_sent)
        return;
    if (action->sa_handler != SIG_DFL && action->sa_handler != SIG_IGN) {
        call_earlier(number, info, context);
    } else if (number != SIGURG) {
        const struct sigaction fatal = {.sa_handler = SIG_DFL};
        sigaction(number, &fatal, NULL);
        (void)raise(number);
    }
}

uintptr_t guard_program_counter(const ucontext_t *context)
{
#if defined(__x86_64__)
    return (uintptr_t)context->uc_mcontext.gregs[REG_RIP];
#elif defined(__aarch64__)
    return context->uc_mcontext.pc;
#else
#error "Weft supports x86-64 and AArch64"
#endif
}

/* Whether the run ends before the worker's event, so that nothing is lost with it. */
static bool is_moot(const struct worker *worker)
{
    const struct event *cutoff = atomic_load(&worker->world->cutoff);
    return cutoff && event_before(cutoff, worker->event, worker->world->plan.seed);
}

static bool may_evict(const struct worker *worker, uintptr_t address)
{
    const uint64_t callback = atomic_load_explicit(&worker->callbacks, memory_order_relaxed);
    if (atomic_load_explicit(&worker->place, memory_order_relaxed) != IN_MODEL ||
        worker->role == ROLE_REPLAY ||
        atomic_load_explicit(&worker->evict, memory_order_relaxed) != callback)
        return false;
    if (worker->role == ROLE_SAFE && !is_moot(worker) &&
        atomic_load_explicit(&worker->overdue, memory_order_relaxed) != callback)
        return false;
    const struct world *world = worker->world;
    if (worker->role > ROLE_COMMIT && worker->role != ROLE_ASK && !world_interrupted(world) &&
        !world_has_failed_before(world, worker->handle.id))
        return false;
    for (size_t i = 0; i < sizeof world->model_code / sizeof *world->model_code; i++)
        if (address >= world->model_code[i][0] && address < world->model_code[i][1])
            return true;
    return false;
}

/* No address appears in it: the message must be the same in every run. */
static const char *describe_crash(int number, const siginfo_t *info)
{
    if (number == SIGABRT)
        return "it called abort, or an assertion failed";
    if (number == SIGFPE)
        return "integer division by zero, or its overflow";
    if (number == SIGILL || number == SIGTRAP)
        return "it reached undefined behaviour that the compiler had marked";
    if (info->si_code == SEGV_MAPERR && (uintptr_t)info->si_addr < NULL_PAGE)
        return "it used a null pointer";
    return BAD_POINTER;
}

/* The jump would leave blocked what the handler blocks. */
WEFT_NORETURN static void leave_handler(struct worker *worker, enum trap trap,
                                        const ucontext_t *context)
{
    pthread_sigmask(SIG_SETMASK, &context->uc_sigmask, NULL);
    guard_leave(worker, trap);
}

/* By kill or sigqueue, or by another process. abort sends its signal to its own thread. */
static bool is_from_outside(const siginfo_t *info)
{
    return info->si_code <= 0 && (info->si_code != SI_TKILL || info->si_pid != getpid());
}

/* A memfd gets a page only when it is touched, and without overcommit there may be none. */
static bool lacks_page(int number, const siginfo_t *info)
{
    const struct sharing *sharing = this_worker ? this_worker->world->sharing : NULL;
    if (number != SIGBUS || info->si_code != BUS_ADRERR || !sharing)
        return false;
    const size_t offset = commons_offset(&sharing->commons, info->si_addr);
    return offset < sharing->commons.size && commons_owner(&sharing->commons, offset) != NO_OWNER;
}

static void on_signal(int number, siginfo_t *info, void *context)
{
    if (number == SIGEVICT && this_worker && info->si_code == SI_TKILL) {
        if (may_evict(this_worker, guard_program_counter(context)))
            leave_handler(this_worker, TRAP_EVICTED, context);
        return;
    }
    if (lacks_page(number, info))
        leave_handler(this_worker, TRAP_EXHAUSTED, context);
    struct worker *worker = guard_current();
    if (!worker || number == SIGEVICT || is_from_outside(info)) {
        pass_on(number, info, context);
        return;
    }
    if (number == SIGSEGV && window_holds(worker, info->si_addr)) {
        pthread_sigmask(SIG_SETMASK, &((const ucontext_t *)context)->uc_sigmask, NULL);
        window_fault(worker, info->si_addr); /* which may jump out */
        return;
    }
    const char *cause = describe_crash(number, info);
    memcpy(worker->message, cause, strlen(cause) + 1);
    leave_handler(worker, TRAP_FAILED, context);
}

/* Widens range[0] to the loaded segment that holds it. */
static int find_segment(struct dl_phdr_info *object, size_t size, void *data)
{
    (void)size;
    uintptr_t *range = data;
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        const uintptr_t start = object->dlpi_addr + segment->p_vaddr;
        if (segment->p_type == PT_LOAD && range[0] - start < segment->p_memsz) {
            range[0] = start;
            range[1] = start + segment->p_memsz;
            return 1;
        }
    }
    return 0;
}

void guard_open(struct world *world)
{
    const struct weft_model *model = world->plan.model;
    /* The model, this library, and libm, which keeps no state. */
    const uintptr_t landmarks[] = {model->handle ? (uintptr_t)model->handle
                                                 : (uintptr_t)model->setup,
                                   (uintptr_t)guard_open, (uintptr_t)log};
    for (size_t i = 0; i < sizeof landmarks / sizeof *landmarks; i++) {
        world->model_code[i][0] = landmarks[i];
        dl_iterate_phdr(find_segment, world->model_code[i]);
    }

    struct sigaction action = {
        .sa_sigaction = on_signal,
        .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER | SA_RESTART,
    };
    sigemptyset(&action.sa_mask);
    /* An eviction that interrupted the handler could not see that it had interrupted libc. */
    sigaddset(&action.sa_mask, SIGEVICT);
    pthread_mutex_lock(&handlers_lock);
    if (open_guards++ == 0) {
        for (size_t i = 0; i < SIGNAL_COUNT; i++) {
            sigaction(SIGNALS[i], NULL, &earlier[SIGNALS[i]]);
            sigaction(SIGNALS[i], &action, NULL);
        }
    }
    pthread_mutex_unlock(&handlers_lock);
}

void guard_close(void)
{
    pthread_mutex_lock(&handlers_lock);
    if (--open_guards == 0)
        for (size_t i = 0; i < SIGNAL_COUNT; i++)
            sigaction(SIGNALS[i], &earlier[SIGNALS[i]], NULL);
    pthread_mutex_unlock(&handlers_lock);
}

static bool find_stack(struct worker *worker)
{
    pthread_attr_t attributes;
    if (pthread_getattr_np(pthread_self(), &attributes) != 0)
        return false;
    void *floor = NULL;
    size_t size = 0;
    pthread_attr_getstack(&attributes, &floor, &size);
    pthread_attr_destroy(&attributes);
    worker->stack_floor = (uintptr_t)floor;
    worker->stack_size = size;
    return true;
}

static bool add_signal_stack(struct worker *worker)
{
    char *start = mmap(NULL, SIGNAL_GUARD_BYTES + SIGNAL_STACK_BYTES, PROT_NONE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED)
        return false;
    const stack_t stack = {.ss_sp = start + SIGNAL_GUARD_BYTES, .ss_size = SIGNAL_STACK_BYTES};
    if (mprotect(stack.ss_sp, stack.ss_size, PROT_READ | PROT_WRITE) != 0 ||
        sigaltstack(&stack, &earlier_stack) != 0) {
        munmap(start, SIGNAL_GUARD_BYTES + SIGNAL_STACK_BYTES);
        return false;
    }
    worker->signal_stack = start;
    return true;
}

bool guard_attach(struct worker *worker)
{
    this_worker = worker;
    sigset_t caught;
    sigemptyset(&caught);
    for (size_t i = 0; i < SIGNAL_COUNT; i++)
        sigaddset(&caught, SIGNALS[i]);
    pthread_sigmask(SIG_UNBLOCK, &caught, NULL);
    return find_stack(worker) && add_signal_stack(worker);
}

void guard_detach(struct worker *worker)
{
    if (worker->signal_stack) {
        sigaltstack(&earlier_stack, NULL);
        munmap(worker->signal_stack, SIGNAL_GUARD_BYTES + SIGNAL_STACK_BYTES);
    }
}

void guard_evict(struct worker *worker, uint64_t callback, bool is_overdue)
{
    if (is_overdue)
        atomic_store_explicit(&worker->overdue, callback, memory_order_relaxed);
    atomic_store_explicit(&worker->evict, callback, memory_order_relaxed);
    pool_signal(worker->world->pool, worker->index, SIGEVICT);
}
