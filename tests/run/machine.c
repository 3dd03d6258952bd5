/* The defaults that come from the machine. The control groups are imitations in a scratch folder.
 */
#include <sched.h>
#include <unistd.h>

#include <criterion/criterion.h>

#include "engine/run/memory.h"
#include "scheduler/cgroup.h"
#include "scheduler/cores.h"
#include "tests/support/files.h"

TestSuite(run_machine, .init = enter_scratch);

Test(run_machine, cores_follow_the_affinity_mask)
{
    cpu_set_t mask;
    CPU_ZERO(&mask);
    CPU_SET((size_t)sched_getcpu(), &mask);
    cr_assert(sched_setaffinity(0, sizeof mask, &mask) == 0);
    cr_expect_eq(cores_available(), 1);
}

Test(run_machine, the_default_memory_limit_leaves_some_over)
{
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    cr_expect(memory_default_limit() > 0 && (double)memory_default_limit() <= 0.9 * physical);
}

Test(run_machine, without_control_groups_there_is_no_limit)
{
    cr_expect_eq(cgroup_core_limit("self"), UINT64_MAX);
    cr_expect_eq(cgroup_memory_limit("self"), UINT64_MAX);
}

Test(run_machine, version_2_takes_the_tightest_ancestor)
{
    write_file("self/cgroup", "0::/jobs/mine\n");
    write_file("self/mountinfo", "1 0 8:1 / / rw - ext4 /dev/sda rw\n"
                                 "2 1 0:9 / unified rw shared:4 - cgroup2 cgroup2 rw\n");
    write_file("unified/jobs/mine/cpu.max", "max 100000\n");
    write_file("unified/jobs/mine/memory.max", "max\n");
    cr_expect_eq(cgroup_core_limit("self"), UINT64_MAX);
    cr_expect_eq(cgroup_memory_limit("self"), UINT64_MAX);

    write_file("unified/jobs/cpu.max", "350000 100000\n");
    write_file("unified/jobs/memory.max", "8000\n");
    write_file("unified/memory.max", "6000\n");
    cr_expect_eq(cgroup_core_limit("self"), 3);
    cr_expect_eq(cgroup_memory_limit("self"), 6000);

    write_file("unified/jobs/mine/cpu.max", "20000 100000\n");
    cr_expect_eq(cgroup_core_limit("self"), 1);
}

Test(run_machine, version_1_is_found_inside_a_container)
{
    write_file("self/cgroup", "5:cpuset:/other\n4:memory:/box/1/job\n3:cpu,cpuacct:/box/1\n");
    write_file("self/mountinfo", "2 1 0:7 / sets rw - cgroup cgroup rw,cpuset\n"
                                 "3 1 0:8 /box/1 cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
                                 "4 1 0:9 /box/1 memory rw - cgroup cgroup rw,memory\n");
    write_file("cpu/cpu.cfs_quota_us", "-1\n");
    write_file("cpu/cpu.cfs_period_us", "50000\n");
    cr_expect_eq(cgroup_core_limit("self"), UINT64_MAX);

    write_file("cpu/cpu.cfs_quota_us", "200000\n");
    write_file("memory/memory.limit_in_bytes", "9223372036854771712\n");
    write_file("memory/job/memory.limit_in_bytes", "4096\n");
    cr_expect_eq(cgroup_core_limit("self"), 4);
    cr_expect_eq(cgroup_memory_limit("self"), 4096);
}
