/* Finding the LPs that belong together, and where to put them. */
#include <criterion/criterion.h>

#include "scheduler/balance/numbers.h"
#include "tests/scheduler/balance/scene.h"

static struct scene scene;

static void close_scene(void)
{
    scene_close(&scene);
}

TestSuite(balance_groups, .fini = close_scene);

static void plan_groups(enum balance_mode mode, uint32_t workers, uint32_t groups)
{
    scene_close(&scene);
    scene = (struct scene){.mode = mode,
                           .lps = 512,
                           .workers = workers,
                           .groups = groups,
                           .events = 10000,
                           .visits = 0.5,
                           .sends = 0.3};
}

static void expect_recovery_and_rest(void)
{
    scene_open(&scene);
    for (int deal = 0; deal < 2; deal++) {
        cr_expect_geq(scene_run(&scene, 3), 1);
        cr_expect_geq(scene_recovered(&scene), 0.99, "%u workers, deal %d", scene.workers, deal);
        cr_expect_leq(scene_imbalance(&scene), 1.05);
        cr_expect_eq(scene_run(&scene, 4), 0);
        scene_deal(&scene);
    }
}

Test(balance_groups, every_mode_recovers_groups_and_again_after_drift)
{
    const enum balance_mode modes[] = {BALANCE_AUTO, BALANCE_GRANULATE, BALANCE_KMEDOIDS};
    for (int i = 0; i < 6; i++) {
        plan_groups(modes[i / 2], i % 2 ? 8 : 2, i % 2 ? 8 : 2);
        scene.slowness = 0.15;
        expect_recovery_and_rest();
    }
}

Test(balance_groups, messages_alone_are_enough_for_kmedoids)
{
    for (uint32_t workers = 2; workers <= 8; workers *= 4) {
        plan_groups(BALANCE_KMEDOIDS, workers, workers);
        scene.visits = 0;
        scene.sends = 1;
        expect_recovery_and_rest();
    }
}

Test(balance_groups, granulate_ignores_messages_and_none_everything)
{
    plan_groups(BALANCE_GRANULATE, 2, 2);
    scene.visits = 0;
    scene_open(&scene);
    cr_expect_eq(scene_run(&scene, 4), 0);
    plan_groups(BALANCE_NONE, 2, 2);
    scene_open(&scene);
    cr_expect_eq(scene_run(&scene, 2), 0);
}

Test(balance_groups, more_groups_than_workers_stay_whole)
{
    plan_groups(BALANCE_KMEDOIDS, 4, 16);
    expect_recovery_and_rest();
}

Test(balance_groups, a_large_group_is_split_only_if_that_is_faster)
{
    plan_groups(BALANCE_KMEDOIDS, 2, 2);
    scene.first_share = 0.58;
    scene.seconds = 50e-9;
    scene_open(&scene);
    scene_run(&scene, 4);
    cr_expect_geq(scene_recovered(&scene), 0.99);

    plan_groups(BALANCE_KMEDOIDS, 2, 2);
    scene.first_share = 0.75;
    scene_open(&scene);
    scene_run(&scene, 4);
    cr_expect_leq(scene_imbalance(&scene), 1.08);
    cr_expect_geq(scene_recovered(&scene), 0.72);
}

Test(balance_groups, thin_samples_add_up)
{
    plan_groups(BALANCE_KMEDOIDS, 2, 2);
    scene.lps = 10000;
    scene.events = 8000;
    scene.visits = 0;
    scene.sends = 1;
    scene_open(&scene);
    cr_expect_eq(scene_run(&scene, 1), 0);
    scene_run(&scene, 14);
    cr_expect_geq(scene_recovered(&scene), 0.95);
}

Test(balance_groups, many_workers)
{
    plan_groups(BALANCE_KMEDOIDS, 64, 64);
    scene.lps = 4096;
    scene.events = 60000;
    scene_open(&scene);
    scene_run(&scene, 2);
    cr_expect_geq(scene_recovered(&scene), 0.95);
}

Test(balance_groups, clusters_go_where_most_of_their_lps_are)
{
    plan_groups(BALANCE_KMEDOIDS, 8, 8);
    scene_open(&scene);
    uint32_t strays = 0;
    for (uint32_t lp = 0; lp < scene.lps; lp++) {
        /* Too few are at home for the binding to be worth polishing. */
        const bool stray = lp % 5 >= 2;
        const uint32_t away = stray ? 1 + lp / 5 % 7 : 0;
        scene.owners[lp] = (uint16_t)((3 * scene.group_of[lp] + away) % 8);
        strays += stray;
    }
    cr_expect_eq(scene_run(&scene, 1), 1);
    cr_expect_geq(scene_recovered(&scene), 0.99);
    cr_expect_leq(scene.moved, strays + 5);
}

Test(balance_groups, a_grid_is_cut_into_compact_pieces)
{
    enum { WIDTH = 32 };
    plan_groups(BALANCE_KMEDOIDS, 4, 1);
    scene.lps = WIDTH * WIDTH;
    scene.width = WIDTH;
    scene.visits = 0;
    scene.sends = 1;
    scene.events = 20000;
    scene_open(&scene);
    for (uint32_t lp = 0; lp < scene.lps; lp++)
        scene.owners[lp] = (uint16_t)draw_below(&scene.chance, scene.workers);
    scene_run(&scene, 4);
    uint32_t cut = 0;
    for (uint32_t lp = 0; lp < scene.lps; lp++) {
        cut += lp % WIDTH > 0 && scene.owners[lp] != scene.owners[lp - 1];
        cut += lp >= WIDTH && scene.owners[lp] != scene.owners[lp - WIDTH];
    }
    cr_expect_leq(cut, 4 * WIDTH, "%u links are cut; the least is %d", cut, 2 * WIDTH);
    cr_expect_leq(scene_imbalance(&scene), 1.1);
}

/* Groups 2i and 2i + 1 talk to each other, and start, already whole, on different nodes. */
static void expect_twins_on_one_node(uint32_t workers, uint32_t nodes)
{
    static float distances[16 * 16];
    for (uint32_t a = 0; a < workers; a++)
        for (uint32_t b = 0; b < workers; b++)
            distances[a * workers + b] = a % nodes == b % nodes ? 10.0F
                                         : (a ^ b) & 1          ? 20.0F
                                                                : 30.0F;
    plan_groups(BALANCE_KMEDOIDS, workers, workers);
    scene.events = 30000;
    scene.visits = 0;
    scene.sends = 1;
    scene.twin_share = 0.2;
    scene.distances = distances;
    scene_open(&scene);
    for (uint32_t lp = 0; lp < scene.lps; lp++)
        scene.owners[lp] = (uint16_t)scene.group_of[lp];
    scene_run(&scene, 3);
    cr_expect_geq(scene_recovered(&scene), 0.99);
    for (uint32_t group = 0; group < workers; group += 2)
        cr_expect_eq(scene_home(&scene, group) % nodes, scene_home(&scene, group + 1) % nodes);
    cr_expect_eq(scene_run(&scene, 3), 0);
}

Test(balance_groups, clusters_that_talk_share_one_of_two_nodes)
{
    expect_twins_on_one_node(12, 2);
}

Test(balance_groups, clusters_that_talk_share_one_of_eight_nodes)
{
    expect_twins_on_one_node(16, 8);
}
