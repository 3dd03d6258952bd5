/* The sparse counters against a full matrix. */
#include <stdlib.h>

#include <criterion/criterion.h>

#include "scheduler/balance/counters.h"
#include "scheduler/balance/numbers.h"

enum { LPS = 200, ROOM = LPS * LPS };

static struct counters counters;
static struct contact fresh[ROOM];
static float visits[LPS][LPS], messages[LPS][LPS];

static void open_counters(void)
{
    cr_assert(counters_open(&counters, LPS));
}

static void close_counters(void)
{
    counters_close(&counters);
}

TestSuite(balance_counters, .init = open_counters, .fini = close_counters);

static void review(size_t count, double depth)
{
    const struct evidence evidence = {
        .parts = {{.contacts = fresh, .contact_count = count, .depth = depth}}, .least_weight = 1};
    cr_assert(counters_advance(&counters, &evidence, (struct outdated){0}));
    counters_add_contacts(&counters, &evidence.parts[FITTED]);
    const size_t size = counters_scratch(LPS, 1, ROOM) + SCRATCH_PADDING;
    char *block = malloc(size);
    counters_tidy(&counters, &evidence, (struct scratch){block, size});
    free(block);
}

Test(balance_counters, each_pair_appears_once_with_its_sums)
{
    uint64_t chance = 3;
    size_t pairs = 0;
    for (size_t i = 0; i < 5000; i++) {
        const uint32_t low = draw_below(&chance, 60), high = low + 1 + draw_below(&chance, 60);
        fresh[i] = (struct contact){low, high, (float)(i % 2), (float)(1 - i % 2)};
        pairs += visits[low][high] + messages[low][high] == 0;
        visits[low][high] += fresh[i].visits;
        messages[low][high] += fresh[i].messages;
    }
    review(5000, 50);
    cr_assert_eq(counters.count, pairs);
    for (const struct contact *pair = counters.contacts; pair < counters.contacts + pairs; pair++) {
        cr_assert_eq(pair->visits, visits[pair->low][pair->high]);
        cr_assert_eq(pair->messages, messages[pair->low][pair->high]);
    }
}

Test(balance_counters, ample_samples_displace_the_past_and_thin_ones_do_not)
{
    fresh[0] = (struct contact){0, 1, 1, 0};
    review(1, 1);
    for (int i = 0; i < 3; i++)
        review(0, 1);
    cr_assert_eq(counters.count, 1);
    cr_expect_gt(counters.contacts[0].visits, 0.5);
    for (int i = 0; i < 3; i++)
        review(0, 50);
    cr_expect_eq(counters.count, 0);
}

Test(balance_counters, the_bound_keeps_the_costliest_pairs)
{
    size_t count = 0, costly = 0;
    for (uint32_t low = 0; low < LPS; low++) {
        for (uint32_t high = low + 1; high < LPS; high++, count++) {
            fresh[count] = (struct contact){low, high, (float)(count % 10 == 0), 1};
            costly += count % 10 == 0;
        }
    }
    review(count, 50);
    cr_expect_lt(counters.count, count);
    cr_expect_eq(counters.count, counters_most(LPS, 0));
    for (size_t i = 0; i < counters.count; i++)
        costly -= counters.contacts[i].visits > 0;
    cr_expect_eq(costly, 0);
}
