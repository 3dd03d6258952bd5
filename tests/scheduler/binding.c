/* Placement as it acts on this machine. Each test is a process of its own, so what it binds or
 * forbids ends with it. */
#include <errno.h>
#include <linux/filter.h>
#include <linux/mempolicy.h>
#include <linux/seccomp.h>
#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <criterion/criterion.h>

#include "mm/allocator.h"
#include "scheduler/placement.h"
#include "tests/support/files.h"

/* Worker 0 gets node 0, which is there, and worker 1 a node that is not. */
static const struct described_machine TWO_NODES = {
    .synthetic = "numa:2(indexes=0,1000) core:1 pu:1", .is_this_one = true};

static const char *warning_of(const struct placement *placement)
{
    char text[256];
    placement_warning(placement, text, sizeof text);
    return text_of("%s", text);
}

static cpu_set_t own_mask(void)
{
    cpu_set_t mask;
    cr_assert_eq(sched_getaffinity(0, sizeof mask, &mask), 0);
    return mask;
}

/* Has a system call fail on this thread, as a container's profile would. */
static void forbid(uint32_t call)
{
    struct sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    const struct sock_fprog program = {sizeof steps / sizeof *steps, steps};
    if (prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L) ||
        prctl(PR_SET_SECCOMP, (long)SECCOMP_MODE_FILTER, &program))
        cr_skip_test("this system has no seccomp filters");
}

static size_t pages(size_t count)
{
    return count * (size_t)sysconf(_SC_PAGESIZE);
}

static char *map_pages(size_t count)
{
    char *start =
        mmap(NULL, pages(count), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    cr_assert_neq(start, MAP_FAILED);
    return start;
}

static int policy_at(const void *address)
{
    int policy = -1;
    if (syscall(SYS_get_mempolicy, &policy, NULL, 0L, address, (long)MPOL_F_ADDR))
        cr_skip_test("this system permits no memory policies");
    return policy;
}

struct pinned {
    struct placement *placement;
    uint32_t worker;
    bool done;
    cpu_set_t mask;
};

static void *pin(void *context)
{
    struct pinned *pinned = context;
    pinned->done = placement_pin(pinned->placement, pinned->worker) &&
                   sched_getaffinity(0, sizeof pinned->mask, &pinned->mask) == 0;
    return NULL;
}

Test(binding, each_thread_gets_its_cpu_and_the_caller_stays_free)
{
    enum { WORKERS = 3 };
    const cpu_set_t before = own_mask();
    struct placement *placement = placement_new(PIN_SPREAD, WORKERS, NULL);
    struct pinned pinned[WORKERS];
    pthread_t threads[WORKERS];
    for (uint32_t i = 0; i < WORKERS; i++) {
        pinned[i] = (struct pinned){.placement = placement, .worker = i};
        cr_assert_eq(pthread_create(&threads[i], NULL, pin, &pinned[i]), 0);
    }
    for (uint32_t i = 0; i < WORKERS; i++) {
        pthread_join(threads[i], NULL);
        const size_t cpu = (size_t)placement_cpu(placement, i);
        cr_assert(pinned[i].done, "%s", warning_of(placement));
        cr_expect(CPU_COUNT(&pinned[i].mask) == 1 && CPU_ISSET(cpu, &pinned[i].mask));
        cr_expect(CPU_ISSET(cpu, &before) && placement_node(placement, i) >= 0);
    }
    const cpu_set_t after = own_mask();
    cr_expect(CPU_EQUAL(&before, &after));
    cr_expect_str_empty(warning_of(placement));
    placement_free(placement);
}

Test(binding, a_plan_keeps_to_the_affinity_mask)
{
    const cpu_set_t all = own_mask();
    struct placement *wide = placement_new(PIN_COMPACT, (uint32_t)CPU_COUNT(&all), NULL);
    const uint32_t last = (uint32_t)CPU_COUNT(&all) - 1;
    cr_assert(placement_pin(wide, last));
    struct placement *narrow = placement_new(PIN_SPREAD, 2, NULL);
    cr_expect_eq(placement_cpu(narrow, 0), placement_cpu(wide, last));
    cr_expect_eq(placement_cpu(narrow, 1), placement_cpu(wide, last));
    placement_free(narrow);
    placement_free(wide);
}

Test(binding, none_binds_nothing_and_says_nothing)
{
    forbid(SYS_mbind);
    struct placement *placement = placement_new(PIN_NONE, 2, &TWO_NODES);
    cr_expect(!placement_pin(placement, 0) && !placement_distances(placement));
    cr_expect(placement_bind(placement, 0, map_pages(1), pages(1)));
    cr_expect(placement_cpu(placement, 0) == -1 && placement_node(placement, 0) == -1);
    cr_expect_str_empty(warning_of(placement));
    placement_free(placement);
}

Test(binding, only_whole_pages_within_a_range_are_bound)
{
    char *start = map_pages(4);
    const int usual = policy_at(start);
    struct placement *placement = placement_new(PIN_SPREAD, 2, &TWO_NODES);
    start[pages(1)] = 'x';
    cr_expect(placement_bind(placement, 0, start + 1, pages(3)), "%s", warning_of(placement));
    cr_expect(placement_bind(placement, 0, start + 1, 100));
    for (size_t i = 0; i < 4; i++)
        cr_expect_eq(policy_at(start + pages(i)), i == 1 || i == 2 ? MPOL_PREFERRED : usual);
    cr_expect_eq(start[pages(1)], 'x');
    cr_expect(!placement_bind(placement, 1, start, pages(1)));
    placement_free(placement);
}

Test(binding, pages_in_use_are_moved_without_a_new_mapping)
{
    char *start = memset(map_pages(200), 'x', pages(200));
    const int usual = policy_at(start);
    struct placement *placement = placement_new(PIN_SPREAD, 2, &TWO_NODES);
    cr_expect(placement_move(placement, 0, start, pages(200)), "%s", warning_of(placement));
    cr_expect(start[pages(199)] == 'x' && policy_at(start) == usual);
    forbid(SYS_move_pages);
    cr_expect(!placement_move(placement, 0, start, pages(200)));
    expect_contains(warning_of(placement), "NUMA node");
    placement_free(placement);
}

static void bind_extent(void *placement, void *start, size_t size)
{
    placement_bind(placement, 0, start, size);
}

Test(binding, an_allocator_can_bind_its_extents)
{
    cr_assert_eq(policy_at(map_pages(1)), MPOL_DEFAULT);
    struct placement *placement = placement_new(PIN_SPREAD, 2, &TWO_NODES);
    struct allocator *allocator =
        allocator_open(false, &(struct extent_watcher){bind_extent, placement});
    const char *block = allocator_take(allocator, pages(64));
    cr_expect_eq(policy_at(block + pages(32)), MPOL_PREFERRED);
    allocator_close(allocator);
    placement_free(placement);
}

Test(binding, one_node_needs_no_system_call)
{
    forbid(SYS_mbind);
    const struct described_machine one = {.synthetic = "core:2 pu:1", .is_this_one = true};
    struct placement *placement = placement_new(PIN_COMPACT, 2, &one);
    cr_expect(placement_bind(placement, 1, map_pages(1), pages(1)));
    cr_expect_str_empty(warning_of(placement));
    placement_free(placement);
}

Test(binding, a_refused_thread_runs_unpinned)
{
    forbid(SYS_sched_setaffinity);
    struct placement *placement = placement_new(PIN_COMPACT, 1, NULL);
    cr_expect_geq(placement_cpu(placement, 0), 0);
    cr_expect(!placement_pin(placement, 0));
    cr_expect(placement_cpu(placement, 0) == -1 && placement_node(placement, 0) == -1);
    expect_contains(warning_of(placement), "to its CPU: Operation not permitted");
    placement_free(placement);
}

Test(binding, refused_memory_keeps_errno_and_the_first_warning)
{
    forbid(SYS_mbind);
    forbid(SYS_sched_setaffinity);
    struct placement *placement = placement_new(PIN_SPREAD, 2, &TWO_NODES);
    char *start = map_pages(1);
    errno = EDOM;
    const bool bound = placement_bind(placement, 0, start, pages(1));
    const int error = errno;
    cr_expect(!bound && error == EDOM);
    cr_expect(!placement_pin(placement, 0));
    expect_contains(warning_of(placement), "to a NUMA node: Operation not permitted");
    placement_free(placement);
}

Test(binding, the_plan_for_another_machine_is_not_carried_out)
{
    const cpu_set_t before = own_mask();
    const struct described_machine other = {.synthetic = TWO_NODES.synthetic};
    struct placement *placement = placement_new(PIN_SPREAD, 2, &other);
    cr_expect(!placement_bind(placement, 0, map_pages(1), pages(1)));
    cr_expect(!placement_pin(placement, 0));
    const cpu_set_t after = own_mask();
    cr_expect(CPU_EQUAL(&before, &after));
    expect_contains(warning_of(placement), "another machine");
    placement_free(placement);
}
