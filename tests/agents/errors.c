/* Every misuse of agents.h has its message, which is the same on every kernel. */
#include <criterion/criterion.h>

#include "tests/agents/script.h"

TestSuite(agents_errors, .init = enter_scratch);

static const char *error_of(struct script script, const char *settings, enum weft_status status)
{
    struct weft_run *run = prepare_run(model_of_script(script), settings);
    cr_assert_eq(weft_run_execute(run), status, "%s", weft_run_error(run));
    const char *error = text_of("%s", weft_run_error(run));
    weft_run_free(run);
    return error;
}

static void expect_error(struct script script, enum weft_status status, const char *message)
{
    const char *error = error_of(script, "--sync=sequential", status);
    expect_contains(error, message);
    cr_assert_str_eq(error_of(script, "--sync=optimistic --threads=2", status), error);
}

static void update(struct weft_lp *here, const void *args)
{
    (void)here, (void)args;
}

static void call(struct weft_lp *here, struct weft_agent *agent, const void *args)
{
    (void)here, (void)agent, (void)args;
}

static void meeting(struct weft_lp *here, struct weft_agent *a, struct weft_agent *b,
                    const void *args)
{
    (void)here, (void)a, (void)b, (void)args;
}

/* `agent` has the id 4 and the handle `a`; another has the id 8 and the handle `b`. */
/* clang-format off */
#define MISUSES(X) \
    X(weft_agent_remove(NULL), "weft_agent_remove got NULL for an agent") \
    X((weft_agent_remove(agent), weft_agent_depart(agent, 1)), \
      "weft_agent_depart got an agent that is removed, or is not in this region") \
    X(weft_agent_add(here, SIZE_MAX), "but an agent has at most 512 MiB") \
    X(weft_agent_resize(agent, 1U << 30), "weft_agent_resize got a size of 1073741824 bytes") \
    X(weft_agent_after(agent, 1, NULL), "weft_agent_after got NULL for an action") \
    X(weft_agent_after(agent, -1, greet), "got a delay of -1; it must be 0 or more") \
    X(weft_agent_depart(agent, NAN), "weft_agent_depart got a delay of nan") \
    X(weft_agent_move(agent, 4, 1, NULL), "weft_agent_move got region 4, but the LPs are 0 to 3") \
    X(weft_waypoint_append(agent, 9, NULL), "weft_waypoint_append got region 9") \
    X(weft_waypoint_get(agent, 0), "weft_waypoint_get got waypoint 0, but agent 4 has 0") \
    X(weft_waypoint_insert(agent, 1, 0, NULL), "weft_waypoint_insert got waypoint 1") \
    X(weft_waypoint_set(agent, 0, 0, NULL), "weft_waypoint_set got waypoint 0") \
    X(weft_waypoint_remove(agent, 0), "weft_waypoint_remove got waypoint 0") \
    X(weft_past_get(agent, 0), "weft_past_get got waypoint 0") \
    X(weft_neighbour_data(here, 1), "weft_neighbour_data needs `published` in weft_setup_regions") \
    X(weft_region_update(here, 0, 1, NULL, NULL, 0), "weft_region_update got NULL for a function") \
    X(weft_region_update(here, 7, 1, update, NULL, 0), "weft_region_update got region 7") \
    X(weft_region_update(here, 0, 1, update, "", SIZE_MAX), "arguments, but the most is 512 MiB") \
    X(weft_agent_send(here, a, 1, NULL, NULL, 0), "weft_agent_send got NULL for a function") \
    X(weft_agent_send(here, (struct weft_handle){0}, 1, call, NULL, 0), \
      "weft_agent_send got a handle that is empty, or is not from weft_agent_handle") \
    X(weft_agents_meet(here, a, (struct weft_handle){1, 99}, 1, meeting, NULL, 0), \
      "weft_agents_meet got a handle that is empty") \
    X(weft_agent_interact(here, a, 1, 1, call, NULL, 0), \
      "agent 4 was to interact with this region, but is not in it") \
    X((weft_agent_move(agent, 2, 0.5, NULL), weft_agents_meet(here, a, b, 1, meeting, NULL, 0)), \
      "agents 4 and 8 were to meet, but are not in one region") \
    X((weft_agent_remove(agent), weft_agents_meet(here, a, b, 1, meeting, NULL, 0)), \
      "agents 4 and 8 were to meet, but the first is dead") \
    X(weft_agent_share(agent, 1), "weft_agent_share needs `.shares = true` in the model") \
    X(weft_send(here, 0, 1, 0, NULL, 0), "the model has no `handle` for events from weft_send")
/* clang-format on */

static size_t chosen;

static void misuse(struct weft_lp *here)
{
    struct weft_agent *agent = add_numbered(here, 1);
    const struct weft_handle a = weft_agent_handle(agent);
    const struct weft_handle b = weft_agent_handle(add_numbered(here, 2));
    size_t number = 0;
#define COMMIT(expression, message) number++ == chosen ? (void)(expression) : (void)0;
    MISUSES(COMMIT)
}

Test(agents_errors, in_an_event)
{
#define MESSAGE(expression, message) message,
    static const char *const MESSAGES[] = {MISUSES(MESSAGE)};
    for (chosen = 0; chosen < sizeof MESSAGES / sizeof *MESSAGES; chosen++)
        expect_error((struct script){.opening = misuse}, WEFT_MODEL_FAILED, MESSAGES[chosen]);
}

static void add_one(struct weft_lp *here)
{
    add_numbered(here, 1);
}

static void take_a_handle(struct weft_lp *here)
{
    weft_agent_handle(weft_random_agent(here, here->random));
}

Test(agents_errors, in_a_callback_that_only_reads)
{
    expect_error((struct script){.finish = add_one}, WEFT_MODEL_FAILED,
                 "weft_agent_add belongs in init and in events; this callback only reads");
    expect_error((struct script){.init = add_one, .finish = take_a_handle}, WEFT_MODEL_FAILED,
                 "the first weft_agent_handle of an agent belongs in init and in events");
}

static void ask_whose(struct weft_lp *here)
{
    weft_neighbour_region(here, here->state);
}

static void move_the_shared(struct weft_lp *here, const void *args)
{
    (void)args;
    WEFT_FOR_SHARED(here, agent) {
        weft_agent_move(agent, 2, 1, NULL);
    }
}

static void share_one(struct weft_lp *here)
{
    weft_agent_share(add_numbered(here, 1), 3);
    weft_region_update(here, 3, 1, move_the_shared, NULL, 0);
}

Test(agents_errors, with_what_belongs_to_others)
{
    expect_error((struct script){.regions.published = 8, .opening = ask_whose}, WEFT_MODEL_FAILED,
                 "weft_neighbour_region got a pointer that is not to a neighbour's data");
    expect_error((struct script){.shares = true, .opening = share_one}, WEFT_MODEL_FAILED,
                 "weft_agent_move got an agent that is removed, or is not in this region");
}

static void set_up_badly(struct weft_setup *setup)
{
    const struct weft_shape ring = {.kind = WEFT_RING, .regions = 3};
    const struct weft_regions regions = {.topology =
                                             chosen ? weft_topology_new(setup, &ring) : NULL};
    weft_setup_regions(setup, &regions);
    if (chosen == 1)
        weft_setup_regions(setup, &regions);
    setup->lps++;
}

Test(agents_errors, in_setup)
{
    static const char *const MESSAGES[] = {"weft_setup_regions needs a `topology`",
                                           "it sets up regions or a space twice",
                                           "was changed after weft_setup_regions"};
    for (chosen = 0; chosen < sizeof MESSAGES / sizeof *MESSAGES; chosen++)
        expect_error((struct script){.setup = set_up_badly}, WEFT_MODEL_FAILED, MESSAGES[chosen]);
    expect_error((struct script){.regions.other_lps = WEFT_MAX_LPS}, WEFT_MODEL_FAILED,
                 "the regions and `other_lps` together must be at most");
    expect_error((struct script){.regions.published = 1000}, WEFT_MODEL_FAILED,
                 "`published` is more than `state_size`");
    expect_error((struct script){.regions = {.agents = 9, .capacity = 2}}, WEFT_BAD_INPUT,
                 "9 agents do not fit in 4 open regions with room for 8");
}

static void ignore(struct weft_lp *here, const struct weft_event *event)
{
    (void)here, (void)event;
}

Test(agents_errors, without_regions)
{
    static const struct weft_model plain = {.name = "plain", .init = add_one, .handle = ignore};
    expect_contains(run_model(&plain, "--seed=1").error,
                    "weft_agent_add needs a call of weft_setup_regions in `setup`");
}
