/* The plans for machines other than this one. */
#include <string.h>

#include <criterion/criterion.h>

#include "scheduler/placement.h"
#include "tests/support/files.h"

TestSuite(placement, .init = enter_scratch);

/* CPUs 0 to 15 in order: 8 to a node, 4 to a cache, 2 to a core. */
static const struct described_machine SMALL = {.synthetic = "pack:2 numa:1 l3:2 core:2 pu:2"};

static struct described_machine real_machine(const char *file)
{
    const char *path = project_path(text_of("../shared/data/hwloc/%s", file));
    if (!file_exists(path))
        cr_skip_test("the sample topologies are not in ../shared/data/hwloc");
    return (struct described_machine){.xml = path};
}

static struct described_machine within(struct described_machine machine, const char *allowed)
{
    machine.allowed = allowed;
    return machine;
}

/* `expected` has CPU/NODE for each worker. */
static void expect_plan(struct described_machine machine, enum pin_mode mode, const char *expected)
{
    uint32_t workers = 0;
    for (const char *at = expected; *at; at++)
        workers += *at == '/';
    struct placement *placement = placement_new(mode, workers, &machine);
    const char *plan = "";
    for (uint32_t i = 0; i < workers; i++)
        plan = text_of("%s%s%d/%d", plan, i ? " " : "", placement_cpu(placement, i),
                       placement_node(placement, i));
    cr_expect(strcmp(plan, expected) == 0, "%s, not %s", plan, expected);
    placement_free(placement);
}

/* The distances from worker 0, once the matrix has proved symmetric. */
static void first_row(struct described_machine machine, uint32_t workers, float *row)
{
    struct placement *placement = placement_new(PIN_COMPACT, workers, &machine);
    const float *distances = placement_distances(placement);
    cr_assert_not_null(distances);
    for (uint32_t a = 0; a < workers; a++)
        for (uint32_t b = 0; b <= a; b++)
            if (distances[a * workers + b] != distances[b * workers + a] ||
                (distances[a * workers + b] == 0) != (a == b))
                cr_assert_fail("between %u and %u", a, b);
    memcpy(row, distances, workers * sizeof *row);
    placement_free(placement);
}

Test(placement, compact_fills_a_cache_and_a_node_and_takes_second_threads_last)
{
    expect_plan(SMALL, PIN_COMPACT, "0/0 2/0");
    expect_plan(SMALL, PIN_COMPACT, "0/0 2/0 4/0 6/0 8/1");
    expect_plan(SMALL, PIN_COMPACT, "0/0 1/0 2/0 4/0 6/0 8/1 10/1 12/1 14/1");
}

Test(placement, spread_takes_nodes_then_caches_then_cores)
{
    expect_plan(SMALL, PIN_SPREAD, "0/0 8/1");
    expect_plan(SMALL, PIN_SPREAD, "0/0 4/0 8/1 12/1");
    expect_plan(SMALL, PIN_SPREAD, "0/0 1/0 2/0 4/0 6/0 8/1 9/1 10/1 12/1 14/1");
}

Test(placement, keeps_to_the_allowed_cpus_and_wraps_around)
{
    expect_plan(within(SMALL, "3-5,15"), PIN_COMPACT, "3/0 4/0 15/1");
    expect_plan(within(SMALL, "3-5,15"), PIN_SPREAD, "3/0 15/1");
    expect_plan(within(SMALL, "9-12"), PIN_SPREAD, "9/1 12/1");
    expect_plan(within(SMALL, "6,9"), PIN_COMPACT, "6/0 6/0 6/0 9/1 9/1");
}

Test(placement, distance_grows_from_core_to_cache_to_node)
{
    float row[16];
    first_row(SMALL, 16, row);
    cr_expect(row[1] < row[2] && row[2] < row[4] && row[4] < row[8]);
    cr_expect(row[2] == row[3] && row[4] == 1 && row[7] == 1 && row[8] == row[15]);
}

Test(placement, on_two_xeons_with_interleaved_numbers)
{
    const struct described_machine xeons = real_machine("24em64t-2n6c2t-pci.xml");
    expect_plan(xeons, PIN_COMPACT, "0/0 2/0 4/0 6/0 8/0 10/0 1/1");
    expect_plan(xeons, PIN_SPREAD, "0/0 2/0 1/1 3/1");
    expect_plan(within(xeons, "0,12,23"), PIN_COMPACT, "0/0 23/1");
    float row[24];
    first_row(xeons, 24, row);
    cr_expect(row[1] < row[2] && row[2] == row[11] && row[11] < 1 && row[12] == 2);
}

/* Its matrices between packages and between cores have ratios of 4 and 8. */
Test(placement, on_eight_opterons_only_the_numa_matrix_counts)
{
    const struct described_machine opterons = real_machine("16amd64-4distances.xml");
    expect_plan(opterons, PIN_COMPACT, "0/1 1/1 2/0 3/0");
    expect_plan(opterons, PIN_SPREAD, "0/1 8/4");
    expect_plan(opterons, PIN_SPREAD, "0/1 2/0 4/2 6/5 8/4 10/3 12/6 14/7");
    expect_plan(within(opterons, "6-7,10-11"), PIN_SPREAD, "6/5 10/3");
    float row[16];
    first_row(opterons, 16, row);
    for (uint32_t i = 1; i < 16; i++)
        cr_expect_eq(row[i], i == 1 ? 1 : 2, "worker %u", i);
}

Test(placement, latencies_are_those_of_the_machine)
{
    const char *xml = read_file(real_machine("24em64t-2n6c2t-pci.xml").xml);
    const char *values = strstr(xml, "10 20 20 10");
    cr_assert_not_null(values);
    write_file("far.xml", text_of("%.*s10 30 40 10%s", (int)(values - xml), xml, values + 11));
    float row[2];
    first_row((struct described_machine){.xml = "far.xml", .allowed = "2-3"}, 2, row);
    cr_expect_eq(row[1], 3.5);
}

Test(placement, a_machine_that_cannot_be_read_gives_a_warning_and_no_plan)
{
    write_file("broken.xml", "<topology");
    const struct described_machine machines[] = {
        {.xml = "absent.xml"}, {.xml = "broken.xml"}, within(SMALL, "99")};
    for (size_t i = 0; i < sizeof machines / sizeof *machines; i++) {
        struct placement *placement = placement_new(PIN_SPREAD, 2, &machines[i]);
        char warning[256];
        placement_warning(placement, warning, sizeof warning);
        expect_contains(warning, "cannot read the layout");
        cr_expect(placement_cpu(placement, 1) == -1 && !placement_distances(placement));
        cr_expect(!placement_pin(placement, 1));
        placement_free(placement);
    }
}
