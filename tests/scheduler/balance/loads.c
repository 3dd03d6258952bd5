/* Evening out load, and leaving well alone. */
#include <math.h>

#include <criterion/criterion.h>

#include "scheduler/balance/numbers.h"
#include "tests/scheduler/balance/scene.h"

static struct scene scene;

static void close_scene(void)
{
    scene_close(&scene);
}

TestSuite(balance_loads, .fini = close_scene);

static void open_scene(struct scene plan)
{
    scene_close(&scene);
    scene = plan;
    scene_open(&scene);
}

static void heat(uint32_t first, uint32_t count)
{
    for (uint32_t lp = 0; lp < scene.lps; lp++)
        scene.costs[lp] = lp >= first && lp < first + count ? 6 : 1;
}

Test(balance_loads, auto_leaves_random_traffic_and_a_slow_core_alone)
{
    for (uint32_t lps = 1000; lps <= 1000000; lps *= 10) {
        open_scene((struct scene){.lps = lps,
                                  .workers = lps == 10000 ? 8 : 2,
                                  .events = 10000,
                                  .sends = 1,
                                  .seconds = 50e-9,
                                  .slowness = 0.15});
        cr_expect_eq(scene_run(&scene, lps < 100000 ? 16 : 2), 0, "%u LPs", lps);
    }
}

Test(balance_loads, auto_is_not_fooled_by_few_events_or_few_lps)
{
    open_scene((struct scene){.lps = 1000, .workers = 8, .events = 300, .sends = 1});
    cr_expect_eq(scene_run(&scene, 30), 0);
    open_scene((struct scene){.lps = 100, .workers = 32, .events = 10000, .sends = 1});
    cr_expect_eq(scene_run(&scene, 10), 0);
}

Test(balance_loads, auto_ignores_an_event_that_lost_its_core)
{
    open_scene((struct scene){.lps = 512, .workers = 2, .events = 10000});
    for (int i = 0; i < 8; i++) {
        const struct review review = scene_observe(&scene);
        scene.observations[i].seconds = 0.01F;
        cr_expect_null(balancer_review(scene.balancer, &review));
    }
}

Test(balance_loads, only_auto_counts_the_cost_of_moving)
{
    struct scene plan = {
        .lps = 512, .workers = 2, .groups = 2, .events = 10000, .visits = 0.5, .move_seconds = 1};
    open_scene(plan);
    cr_expect_eq(scene_run(&scene, 3), 0);
    scene.move_seconds = 0.01;
    cr_expect_eq(scene_run(&scene, 3), 1);
    plan.mode = BALANCE_KMEDOIDS;
    open_scene(plan);
    cr_expect_eq(scene_run(&scene, 3), 1);
}

Test(balance_loads, a_moving_hot_spot_is_followed)
{
    const enum balance_mode modes[] = {BALANCE_AUTO, BALANCE_GRANULATE, BALANCE_KMEDOIDS};
    for (int i = 0; i < 6; i++) {
        open_scene((struct scene){
            .mode = modes[i / 2], .lps = 1024, .workers = 4, .events = 15000, .sends = i % 2});
        for (uint32_t first = 0; first < scene.lps; first += 700) {
            heat(first, 128);
            cr_assert_gt(scene_imbalance(&scene), 1.3);
            scene_run(&scene, 3);
            cr_expect_leq(scene_imbalance(&scene), 1.12, "case %d", i);
            cr_expect_eq(scene_run(&scene, 2), 0, "case %d", i);
        }
    }
}

Test(balance_loads, an_imbalance_is_mended_from_thin_samples)
{
    open_scene((struct scene){.lps = 40000, .workers = 2, .events = 6000, .sends = 1});
    heat(0, 20000);
    scene_run(&scene, 8);
    cr_expect_leq(scene_imbalance(&scene), 1.12);
}

Test(balance_loads, an_lp_above_a_fair_share_gets_a_worker_to_itself)
{
    open_scene((struct scene){.lps = 64, .workers = 4, .events = 20000, .sends = 1});
    scene.costs[3] = 40;
    cr_expect_geq(scene_run(&scene, 3), 1);
    cr_expect_float_eq(scene_imbalance(&scene), 40 * 4 / 103.0, 1e-9);
    cr_expect_eq(scene_run(&scene, 5), 0);
}

Test(balance_loads, lps_never_observed_stay)
{
    for (enum balance_mode mode = BALANCE_GRANULATE; mode <= BALANCE_KMEDOIDS; mode++) {
        open_scene((struct scene){.mode = mode,
                                  .lps = 1024,
                                  .silent = 640,
                                  .workers = 4,
                                  .groups = 4,
                                  .events = 10000,
                                  .visits = 0.5});
        scene_run(&scene, 3);
        cr_expect_geq(scene_recovered(&scene), 0.99);
        cr_expect_leq(scene_imbalance(&scene), 1.05);
        for (uint32_t lp = scene.lps - scene.silent; lp < scene.lps; lp++)
            cr_assert_eq(scene.owners[lp], lp / 256);
    }
}

static void spoil(const struct review *review, uint64_t *chance)
{
    const float times[] = {NAN, INFINITY, -1, 0};
    const size_t count = review->samples[0].count;
    for (size_t i = 0; i < count / 8; i++) {
        struct observation *seen = &scene.observations[draw_below(chance, (uint32_t)count)];
        if (i % 2)
            seen->lp = scene.lps + draw_below(chance, 3);
        else
            seen->seconds = times[draw_below(chance, 4)];
    }
    if (count > 0)
        scene.observations[0].what = OBSERVED_VISIT;
}

Test(balance_loads, odd_sizes_and_bad_samples_give_valid_advice)
{
    const enum balance_mode modes[] = {BALANCE_AUTO, BALANCE_GRANULATE, BALANCE_KMEDOIDS};
    uint64_t chance = 7;
    int rebinds = 0;
    for (int trial = 0; trial < 150; trial++) {
        const uint32_t lps = 1 + draw_below(&chance, trial % 2 ? 12 : 300);
        open_scene((struct scene){.mode = modes[trial % 3],
                                  .lps = lps,
                                  .workers = 1 + draw_below(&chance, 20),
                                  .groups = 1 + draw_below(&chance, lps),
                                  .events = draw_below(&chance, trial % 5 ? 1500 : 4),
                                  .visits = draw_below(&chance, 2),
                                  .sends = draw_below(&chance, 2)});
        heat(0, lps / 3);
        for (int i = 0; i < 3; i++) {
            const struct review review = scene_observe(&scene);
            spoil(&review, &chance);
            const uint16_t *advice = balancer_review(scene.balancer, &review);
            for (uint32_t lp = 0; advice && lp < lps; lp++)
                cr_assert_lt(advice[lp], scene.workers);
            rebinds += scene_follow(&scene, advice);
        }
    }
    cr_expect_gt(rebinds, 0);
}

static double bytes_for(uint32_t lps, size_t observations)
{
    struct balancer *balancer = balancer_new(BALANCE_AUTO, lps, 8);
    cr_assert_not_null(balancer);
    const size_t bytes = balancer_memory(balancer, observations);
    balancer_free(balancer);
    return (double)bytes;
}

Test(balance_loads, memory_is_linear_in_lps_and_bounded_in_observations)
{
    cr_expect_lt(bytes_for(200000, 10000) - bytes_for(100000, 10000), 100000 * 100.0);
    cr_expect_eq(bytes_for(100000, (size_t)1 << 40), bytes_for(100000, (size_t)1 << 24));
}
