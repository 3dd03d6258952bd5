/* What agents.h promises of agents, timers, moves, letters and shares. */
#include <criterion/criterion.h>

#include "tests/agents/script.h"

TestSuite(agents, .init = enter_scratch);

static void roll_call(struct weft_lp *here)
{
    long numbers = 0;
    WEFT_FOR_AGENTS(here, agent) {
        numbers = 10 * numbers + *number_of(agent);
    }
    say(here, "%ld of %u", numbers, weft_agent_count(here));
}

static void thin_out(struct weft_lp *here)
{
    for (int number = 1; number <= 6; number++)
        add_numbered(here, number);
    WEFT_FOR_AGENTS(here, agent) {
        if (*number_of(agent) == 5)
            break;
        if (*number_of(agent) % 2 == 0)
            weft_agent_remove(agent);
        else
            weft_agent_resize(agent, 5000);
    }
    roll_call(here);
    add_numbered(here, 7);
    roll_call(here);
    WEFT_FOR_AGENTS(here, agent) {
        weft_agent_remove(agent);
        greet(here, agent);
    }
    roll_call(here);
    WEFT_CHECK(here, !weft_random_agent(here, here->random), "an empty region gave an agent");
}

Test(agents, the_order_survives_changes_and_removal_skips_nobody)
{
    expect_story((struct script){.opening = thin_out},
                 "0@0 1356 of 4; 0@0 13756 of 5; 0@0 1; 0@0 3; 0@0 7; 0@0 5; 0@0 6; 0@0 0 of 0");
}

static void step(struct weft_lp *here, const void *args)
{
    (void)args;
    WEFT_FOR_AGENTS(here, agent) {
        greet(here, agent);
        struct weft_agent *victim = weft_agent_find(here, spot_of(here)->handle);
        if (victim) {
            weft_agent_remove(victim);
            add_numbered(here, 4);
        }
    }
    WEFT_CHECK(here, !weft_agent_find(here, spot_of(here)->handle), "the dead was found");
}

static void idle(struct weft_lp *here, const void *args)
{
    (void)here, (void)args;
}

/* Shaking makes stragglers of the idle events, and so undoes the steps. */
static void line_up(struct weft_lp *here)
{
    add_numbered(here, 1);
    spot_of(here)->handle = weft_agent_handle(add_numbered(here, 2));
    add_numbered(here, 3);
    for (int i = 0; i < 50; i++)
        weft_region_update(here, 0, 0.5, idle, NULL, 0);
    weft_region_update(here, 0, 1, step, NULL, 0);
    weft_region_update(here, 0, 2, step, NULL, 0);
}

Test(agents, the_removed_lose_their_turn_and_the_new_wait_for_the_next_loop)
{
    const struct result result =
        expect_story((struct script){.opening = line_up}, "1@0 1; 1@0 3; 2@0 1; 2@0 4; 2@0 3");
    cr_assert(result.summary.rollbacks > 0);
}

static void draw_among_vacancies(struct weft_lp *here)
{
    int draws[3] = {0};
    for (int number = 0; number < 60; number++)
        add_numbered(here, number);
    WEFT_FOR_AGENTS(here, agent) {
        if (*number_of(agent) % 21)
            weft_agent_remove(agent);
    }
    for (int i = 0; i < 3000; i++)
        draws[*number_of(weft_random_agent(here, here->random)) / 21]++;
    for (int i = 0; i < 3; i++)
        say(here, "%s", draws[i] > 900 && draws[i] < 1100 ? "fair" : "biased");
}

Test(agents, a_random_agent_is_uniform)
{
    expect_story((struct script){.opening = draw_among_vacancies}, "0@0 fair; 0@0 fair; 0@0 fair");
}

static void write_identity(struct weft_lp *here, struct weft_agent *agent, uint32_t number)
{
    (void)number;
    WEFT_CHECK(here, agent->id && weft_agent_count(here) <= 3, "bad start");
    WEFT_ROW(here, 0, agent->id);
    WEFT_ROW(here, 0, weft_random_bits(&agent->random));
}

static void use_the_stream(struct weft_lp *here)
{
    weft_random_bits(here->random);
}

Test(agents, ids_and_streams_are_their_own)
{
    struct script script = {.regions = {.agents = 12, .capacity = 3, .start = write_identity}};
    const struct result first = run_model(model_of_script(script), "--out=run");
    cr_assert_eq(first.status, WEFT_OK, "%s", first.error);
    size_t lines = 0;
    char *rest = read_file("run/story.csv");
    for (const char *line = NULL; (line = strtok_r(rest, "\n", &rest)); lines++)
        cr_assert_null(strstr(text_of("\n%s", rest), text_of("\n%s\n", line)), "%s twice", line);
    cr_assert_eq(lines, 1 + 2 * 12);

    script.init = use_the_stream;
    const struct result same = run_model(model_of_script(script), "--seed=1");
    const struct result other = run_model(model_of_script(script), "--seed=2");
    cr_assert_str_eq(same.summary.digest, first.summary.digest);
    cr_assert_str_neq(other.summary.digest, first.summary.digest);
}

static void eat(struct weft_lp *here, struct weft_agent *agent)
{
    say(here, "%d eats", *number_of(agent));
}

static void doze(struct weft_lp *here, struct weft_agent *agent)
{
    say(here, "%d dozes", *number_of(agent));
}

static void set_timers(struct weft_lp *here)
{
    struct weft_agent *agent = add_numbered(here, 1);
    weft_agent_move(agent, 2, 2, greet);
    weft_agent_after(agent, 1, eat);
    weft_agent_after(agent, 2, doze);
    weft_agent_after(agent, 2, eat);
    weft_agent_after(agent, 3, greet);

    agent = add_numbered(here, 2);
    weft_agent_after(agent, 9, eat);
    weft_agent_after(agent, INFINITY, eat);
}

Test(agents, timers_move_travel_and_are_withdrawn)
{
    const struct result result = expect_story((struct script){.opening = set_timers},
                                              "2@0 1 dozes; 2@0 1 eats; 2@2 1; 3@2 1");
    cr_assert(result.summary.end_time == 9, "the withdrawn timer's wake-up is the last event");
}

static void look(struct weft_lp *here, struct weft_agent *agent)
{
    (void)agent;
    say(here, "sees %g", *(const double *)weft_neighbour_toward(here, WEFT_EAST));
}

static void glance(struct weft_lp *here, struct weft_agent *agent)
{
    look(here, agent);
    weft_agent_after(agent, 0, look);
}

static void shine(struct weft_lp *here, const void *args)
{
    spot_of(here)->value = *(const double *)args;
}

/* The timer is moved away and back, which leaves a stale wake-up at its time. */
static void watch_a_change(struct weft_lp *here)
{
    struct weft_agent *agent = add_numbered(here, 1);
    weft_agent_after(agent, 1, glance);
    weft_agent_after(agent, 0.5, glance);
    weft_agent_after(agent, 1, glance);
    weft_region_update(here, 1, 1, shine, &(double){7}, sizeof(double));
}

static void publish_at_first(struct weft_lp *here)
{
    spot_of(here)->value = 5;
    if (here->id == 0)
        look(here, NULL);
}

Test(agents, news_comes_in_the_next_generation_ahead_of_a_timer_without_delay)
{
    expect_story((struct script){.regions.published = sizeof(double),
                                 .init = publish_at_first,
                                 .opening = watch_a_change},
                 "0@0 sees 0; 1@0 sees 5; 1@0 sees 7");
}

static void plan_moves(struct weft_lp *here)
{
    struct weft_agent *agent = add_numbered(here, 1);
    weft_agent_move(agent, 1, 5, eat);
    weft_agent_move(agent, 2, 5, greet);
    weft_agent_depart(agent, 1);

    agent = add_numbered(here, 2);
    weft_agent_move(agent, 1, 2, greet);
    weft_agent_depart(agent, INFINITY);
    weft_agent_depart(agent, 2);

    weft_agent_move(add_numbered(here, 3), WEFT_NOWHERE, 3, greet);
    weft_agent_move(add_numbered(here, 4), 4, 4, greet);
}

Test(agents, departures_are_replaced_moved_and_withdrawn)
{
    expect_story((struct script){.regions = {.other_lps = 1, .leave = eat, .arrive = doze},
                                 .opening = plan_moves},
                 "1@0 1 eats; 1@2 1 dozes; 1@2 1; 3@0 3 eats; 3@0 3 dozes; 3@0 3; "
                 "4@0 4 eats; 4@4 4 dozes; 4@4 4");
}

static void go_on(struct weft_lp *here, struct weft_agent *agent)
{
    weft_agent_depart(agent, 1);
    for (uint32_t i = 0; !weft_waypoint_count(agent) && i < weft_past_count(agent); i++)
        say(here, "%u at %g", weft_past_get(agent, i).region, weft_past_get(agent, i).time);
}

static void plan_a_tour(struct weft_lp *here)
{
    struct weft_agent *agent = weft_agent_add(here, 0);
    weft_agent_remember(agent);
    for (uint32_t region = 0; region < 3; region++)
        weft_waypoint_append(agent, region, go_on);
    weft_waypoint_remove(agent, 0);
    weft_waypoint_insert(agent, 1, 3, go_on);
    weft_waypoint_set(agent, 2, 0, go_on);
    say(here, "%u next of %u", weft_waypoint_get(agent, 0).region, weft_waypoint_count(agent));
    weft_agent_move(agent, 2, 1, go_on);
}

Test(agents, an_itinerary_is_followed_after_a_planned_move)
{
    expect_story((struct script){.opening = plan_a_tour},
                 "0@0 1 next of 3; 4@0 2 at 1; 4@0 1 at 2; 4@0 3 at 3; 4@0 0 at 4");
}

static void read_out(struct weft_lp *here, struct weft_agent *agent, const void *args)
{
    say(here, "%d reads %s", *number_of(agent), (const char *)args);
}

static void bounce(struct weft_lp *here, weft_call *call, const void *args)
{
    say(here, "%s %s", call == read_out ? "lost" : "strange", (const char *)args);
}

static void talk(struct weft_lp *here, struct weft_agent *a, struct weft_agent *b, const void *args)
{
    say(here, "%d %s %d", *number_of(a), (const char *)args, *number_of(b));
}

static void die(struct weft_lp *here, struct weft_agent *agent)
{
    (void)here;
    weft_agent_remove(agent);
}

static void flee(struct weft_lp *here, struct weft_agent *agent)
{
    if (here->id < 3)
        weft_agent_move(agent, here->id + 1, 0, flee);
}

static void write_letters(struct weft_lp *here)
{
    struct weft_agent *first = add_numbered(here, 1), *second = add_numbered(here, 2);
    const struct weft_handle a = weft_agent_handle(first), b = weft_agent_handle(second);
    weft_agent_move(first, 1, 1, flee);
    weft_agent_move(second, 3, 1.5, NULL);
    weft_agent_after(first, 4, die);
    weft_agent_send(here, a, 0.5, read_out, "home", 5);
    weft_agent_send(here, a, 1, read_out, "chase", 6);
    weft_agents_meet(here, a, b, 2, talk, "meets", 6);
    weft_agent_interact(here, b, 3, 3, read_out, "sign", 5);
    weft_agent_send(here, a, 5, read_out, "late", 5);
    weft_agent_send(here, b, INFINITY, read_out, "never", 6);
}

Test(agents, letters_find_those_who_move_and_miss_the_dead)
{
    expect_story((struct script){.regions.undelivered = bounce, .opening = write_letters},
                 "0.5@0 1 reads home; 1@1 1 reads chase; 2@3 1 meets 2; 3@3 2 reads sign; "
                 "5@0 lost late");
}

static void pay(struct weft_lp *here, const void *args)
{
    (void)args;
    long numbers = 0;
    WEFT_FOR_SHARED(here, agent) {
        numbers += *number_of(agent);
        *number_of(agent) *= 2;
    }
    say(here, "holds %ld", numbers);
}

static void resign(struct weft_lp *here, struct weft_agent *agent)
{
    WEFT_CHECK(here, weft_agent_unshare(agent, 3) && !weft_agent_unshare(agent, 3), "unshare");
}

static void swell(struct weft_lp *here, struct weft_agent *agent)
{
    greet(here, weft_agent_resize(agent, 20000));
}

/* One sender's events keep their order, so the holder looks before it hears of each end. */
static void share_four(struct weft_lp *here)
{
    struct weft_agent *agents[4];
    for (int i = 0, number = 1; i < 4; i++, number *= 100) {
        agents[i] = add_numbered(here, number);
        WEFT_CHECK(here, weft_agent_share(agents[i], 3) && !weft_agent_share(agents[i], 3),
                   "share");
    }
    weft_agent_after(agents[0], 1.5, swell);
    weft_agent_move(agents[1], 1, 2, greet);
    weft_agent_after(agents[2], 3, die);
    weft_agent_after(agents[3], 4, resign);
    for (int time = 1; time <= 4; time++)
        weft_region_update(here, 3, time, pay, NULL, 0);
}

Test(agents, a_holder_writes_in_place_and_never_sees_a_share_that_has_ended)
{
    expect_story((struct script){.shares = true, .opening = share_four},
                 "1@3 holds 1010101; 1.5@0 2; 2@3 holds 2020002; 2@1 200; 3@3 holds 4000004; "
                 "4@3 holds 8");
}
