/* Each mistake has a message, which is the same on any number of threads. */
#include <stdlib.h>

#include "tests/steps/stage.h"

TestSuite(steps_errors, .init = enter_scratch);

enum where { STEP, DRAFT, NEAR, ANYWHERE, PATCH, LINK, TEST, HOOK, MEASURE, REPORTER, FINISH };

static struct mistake {
    int line;
    enum where where;
    const char *message;
} mistakes[128];

static size_t mistake_count;
static const struct mistake *chosen; /* NULL while they are being listed */

static bool is_chosen(struct mistake mistake)
{
    if (!chosen)
        mistakes[mistake_count++] = mistake;
    return chosen && chosen->line == mistake.line;
}

#define WRONG(where, message, ...) \
    (is_chosen((struct mistake){__LINE__, where, message}) ? (void)(__VA_ARGS__) : (void)0)

static void rest(struct weft_lp *world, void *self)
{
    (void)world;
    (void)self;
}

static bool yes(struct weft_lp *world, const void *agent)
{
    (void)world;
    return agent != NULL;
}

static void *some_ant(void)
{
    return weft_find(1);
}

static void *some_link(void)
{
    return weft_one_of(weft_links(ROADS));
}

static void ask_in_a_loop(void)
{
    WEFT_FOR(weft_patches(), const void *patch)
        weft_ask(weft_here(weft_turtles(ANTS), patch), rest);
}

static void seek_offsets(void)
{
    WEFT_FOR_NEAR(weft_turtles(ANTS), struct weft_turtle * turtle, away)
        turtle->heading = away.x;
}

static bool recurse(struct weft_lp *world, const void *agent) /* NOLINT(misc-no-recursion) */
{
    (void)world;
    return weft_count(weft_with(weft_neighbours(weft_patches(), agent, 1), recurse));
}

static void wrong_sets(struct weft_lp *world, void *self)
{
    (void)world;
    const struct weft_set ants = weft_turtles(ANTS), tested = weft_with(weft_with(ants, yes), yes);
    WRONG(DRAFT, "weft_turtles got the breed 2, but `breeds` has 2", weft_count(weft_turtles(2)));
    WRONG(STEP, "weft_links got the breed -2", weft_ask(weft_links(-2), rest));
    WRONG(DRAFT, "may have one area", weft_count(weft_here(weft_here(ants, self), self)));
    WRONG(DRAFT, "may have one area", weft_count(weft_here(weft_n_of(ants, 1), self)));
    WRONG(STEP, "then one weft_n_of", weft_count(weft_n_of(weft_n_of(ants, 2), 1)));
    WRONG(STEP, "more than 3 tests", weft_count(weft_with(weft_with(tested, yes), yes)));
    WRONG(STEP, "weft_with got NULL", weft_one_of(weft_with(ants, NULL)));
    WRONG(STEP, "weft_of got NULL", weft_of(ants, NULL));
    WRONG(STEP, "weft_ask_atomic got NULL", weft_ask_atomic(ants, 0, NULL));
    WRONG(DRAFT, "links have no place", weft_count(weft_here(weft_links(ROADS), self)));
    WRONG(STEP, "needs the reach WEFT_ANYWHERE", weft_ask_atomic(weft_links(ROADS), 1, rest));
    WRONG(DRAFT, "patches have no links", weft_count(weft_linked(weft_patches(), self, 0, 1)));
    WRONG(DRAFT, "needs WEFT_OUT, WEFT_IN or", weft_count(weft_linked(ants, self, ROADS, 0)));
    WRONG(DRAFT, "weft_linked got the breed 2", weft_count(weft_linked(ants, self, 2, WEFT_IN)));
    WRONG(DRAFT, "a radius of -1; give 0 or more", weft_count(weft_in_radius(ants, self, -1)));
    WRONG(DRAFT, "a radius of nan", weft_count(weft_in_radius(ants, self, NAN)));
    WRONG(STEP, "in the space, but got NULL", weft_ask(weft_here(ants, NULL), rest));
    WRONG(STEP, "but got something else",
          weft_count(weft_here(ants, &(struct weft_turtle){.x = 9})));
    WRONG(STEP, "but got something else", weft_position(&(struct weft_turtle){.z = 0.5}));
    WRONG(STEP, "does not belong inside WEFT_FOR", ask_in_a_loop());
    WRONG(STEP, "WEFT_FOR_NEAR needs a set with a centre", seek_offsets());
    WRONG(DRAFT, "sets are in use more than 32 deep", recurse(world, self));
}

static void wrong_phases(struct weft_lp *world, void *self)
{
    const struct weft_set ants = weft_turtles(ANTS);
    const struct weft_field level = WEFT_FIELD(struct patch, level);
    WRONG(DRAFT, "weft_ask is for the observer", weft_ask(ants, rest));
    WRONG(ANYWHERE, "weft_create is for the observer", weft_create(ANTS, 1, NULL));
    WRONG(PATCH, "weft_field_totals is for the observer", weft_field_totals(level));
    WRONG(DRAFT, "weft_die changes turtle 1 in the read phase", weft_die(some_ant()));
    WRONG(PATCH, "weft_turn changes turtle 1 in the read phase", weft_turn(some_ant(), 1));
    WRONG(DRAFT, "weft_disconnect changes a link in the read", weft_disconnect(some_link()));
    WRONG(TEST, "weft_forward changes the world, but this", weft_forward(self, 1));
    WRONG(TEST, "weft_hatch changes the world, but this", weft_hatch(ANTS, self));
    WRONG(MEASURE, "in a measure: weft_ask changes the world", weft_ask(ants, rest));
    WRONG(MEASURE, "weft_diffuse changes the world", weft_diffuse(level, 1, 1));
    WRONG(MEASURE, "weft_disconnect changes the world", weft_disconnect(some_link()));
    WRONG(FINISH, "in finish: weft_die changes the world", weft_die(some_ant()));
    WRONG(REPORTER, "may not write rows or stop the run", weft_stop(world));
    WRONG(REPORTER, "may not write rows", weft_row(world, 0, &(struct weft_cell){0}, 1));
    WRONG(HOOK, "weft_position does not belong in `leave` or `arrive`", weft_position(self));
    WRONG(NEAR, "sending belongs in init, the step and asks", weft_send(world, 0, 1, 0, NULL, 0));
    WRONG(DRAFT, "allocating belongs in init, the step and asks", weft_malloc(world, 8));
    WRONG(STEP, "in an event: the model has no `handle`", weft_send(world, 0, 0.5, 0, NULL, 0));
    WRONG(NEAR,
          "weft_forward goes 2 patches from where the turn began, but the ask declares a "
          "reach of 1",
          (weft_face(self, weft_patch_toward(self, 0, 1, 0)), weft_forward(self, 2)));
    WRONG(NEAR, "weft_patch_toward goes 2 patches", weft_patch_toward(self, 0, -2, 0));
    WRONG(NEAR, "weft_in_radius goes 2 patches", weft_count(weft_in_radius(ants, self, 1.1)));
    WRONG(NEAR, "weft_neighbours goes 2 patches",
          weft_count(weft_neighbours(ants, weft_patch_toward(self, 1, 0, 0), 1)));
    WRONG(NEAR, "a set without an area may be anywhere", weft_count(ants));
    WRONG(NEAR, "a set without an area may be anywhere", weft_one_of(weft_with(ants, yes)));
    WRONG(NEAR, "a link may be anywhere", weft_count(weft_linked(ants, self, ROADS, WEFT_BOTH)));
    WRONG(NEAR, "a link may be anywhere", weft_connect(ROADS, self, weft_hatch(ANTS, self)));
    WRONG(NEAR, "a partition may be anywhere", weft_partition_at(0));
}

static void move_a_copy(void)
{
    struct ant copy = *(const struct ant *)some_ant();
    weft_forward(&copy.turtle, 1);
}

static void link_a_ghost(void)
{
    const struct weft_turtle ghost = *(const struct weft_turtle *)some_ant();
    weft_die(some_ant());
    weft_ask(weft_patches(), rest);
    weft_connect(ROADS, &ghost, weft_find(3));
}

static void wrong_arguments(struct weft_lp *world, void *self)
{
    (void)world;
    struct weft_turtle *turtle = self;
    const struct weft_field level = WEFT_FIELD(struct patch, level);
    WRONG(STEP, "weft_create got the breed -1", weft_create(WEFT_ALL, 1, NULL));
    WRONG(STEP, "but the most is 2147483647", weft_create(ANTS, UINT32_MAX, NULL));
    WRONG(NEAR, "weft_hatch got the breed 7", weft_hatch(7, self));
    WRONG(STEP, "weft_die needs a turtle, but got NULL", weft_die(NULL));
    WRONG(PATCH, "patch (0, 0): weft_die needs a turtle, but got a patch", weft_die(self));
    WRONG(LINK, "from turtle 1 to 2: weft_die needs a turtle, but got a link", weft_die(self));
    WRONG(LINK, "weft_patch_here needs a patch or a turtle", weft_patch_here(self));
    WRONG(DRAFT, "weft_disconnect needs a link", weft_disconnect(self));
    WRONG(PATCH, "weft_disconnect needs a link", weft_disconnect(self));
    WRONG(STEP, "weft_disconnect got NULL", weft_disconnect(NULL));
    WRONG(DRAFT, "(ants): weft_move_to would take the turtle to inf",
          weft_move_to(self, 0, INFINITY, 0));
    WRONG(DRAFT, "weft_turn would make the heading inf", weft_turn(self, INFINITY));
    WRONG(DRAFT, "is not a finite number", (turtle->heading = NAN, weft_forward(self, 1)));
    WRONG(DRAFT, "do not assign its position", (weft_forward(self, 1), turtle->y = -1));
    WRONG(STEP, "weft_forward got a copy of a turtle", move_a_copy());
    WRONG(STEP, "weft_connect got a pointer from before an ask", link_a_ghost());
    WRONG(DRAFT, "too large to add", weft_patch_toward(self, INT64_MAX, INT64_MAX, 0));
    WRONG(DRAFT, "for both ends", weft_connect(ROADS, self, self));
    WRONG(DRAFT, "got a dead turtle", (weft_die(self), weft_connect(ROADS, self, some_ant())));
    WRONG(DRAFT, "weft_connect got the breed 2", weft_connect(2, self, some_ant()));
    WRONG(DRAFT, "weft_other_end needs a link and a turtle", weft_other_end(self, self));
    WRONG(STEP, "but the link joins 1 and 2", weft_other_end(some_link(), weft_find(3)));
    WRONG(STEP, "a share of 1.5; give 0 to 1", weft_diffuse(level, 1.5, 1));
    WRONG(STEP, "a decay of -1", weft_diffuse(level, 1, -1));
    WRONG(STEP, "name it with WEFT_FIELD", weft_field_totals((struct weft_field){24}));
}

static weft_command *blunder;

static void blunder_in(enum where where, struct weft_lp *world, const void *self)
{
    if (chosen->where == where && world->now == 1)
        blunder(world, (void *)self);
}

static void act(struct weft_lp *world, void *self)
{
    blunder_in(chosen->where, world, self);
}

static bool test(struct weft_lp *world, const void *agent)
{
    blunder_in(TEST, world, agent);
    blunder_in(REPORTER, world, agent);
    return true;
}

static void arrive(struct weft_lp *world, void *turtle, const struct weft_partition *partition)
{
    (void)partition;
    blunder_in(HOOK, world, turtle);
}

static double measure(struct weft_lp *world)
{
    blunder_in(MEASURE, world, NULL);
    return chosen->where == REPORTER ? (double)weft_count(weft_with(weft_turtles(ANTS), test)) : 0;
}

static void finish(struct weft_lp *world)
{
    if (chosen->where == FINISH)
        blunder(world, NULL);
}

static void step(struct weft_lp *world)
{
    const enum where where = chosen->where;
    weft_create(ANTS, 140, NULL);
    weft_connect(ROADS, weft_find(1), weft_find(2));
    LOG(world, world->now);
    blunder_in(STEP, world, NULL);
    if (where == DRAFT || where == PATCH || where == LINK)
        weft_ask(where == DRAFT   ? weft_turtles(ANTS)
                 : where == PATCH ? weft_patches()
                                  : weft_links(ROADS),
                 act);
    if (where == NEAR || where == ANYWHERE)
        weft_ask_atomic(weft_turtles(ANTS), where == NEAR ? 1 : WEFT_ANYWHERE, act);
    if (where == TEST)
        weft_count(weft_with(weft_turtles(ANTS), test));
}

/* The mistakes are made in tick 1, so the row of tick 0 must be there. */
static void expect_each(weft_command *list)
{
    static const struct weft_measure MEASURES[] = {{"m", measure, WEFT_SUM, "a measure", false},
                                                   {0}};
    const struct weft_model *model = model_of_stage((struct stage){
        {5, 8, 1, WEFT_TORUS, .link_breeds = LINK_BREEDS, .step = step, .arrive = arrive},
        .ticks = 2,
        .measures = MEASURES,
        .finish = finish});
    blunder = list;
    list(NULL, &(struct ant){0});
    for (chosen = mistakes; chosen < mistakes + mistake_count; chosen++) {
        const struct result result =
            SLOWDOWN > 5 && (chosen - mistakes) % 4
                ? run_model(model, "--threads=2 --shake --out=oracle --force")
                : run_stepped(model, "--seed=1");
        cr_expect_eq(result.status, WEFT_MODEL_FAILED, "line %d", chosen->line);
        expect_contains(result.error, chosen->message);
        cr_expect(strncmp(logged(), "0 ", 2) == 0, "line %d", chosen->line);
    }
}

Test(steps_errors, of_sets)
{
    expect_each(wrong_sets);
}

Test(steps_errors, of_phases_and_reach)
{
    expect_each(wrong_phases);
}

Test(steps_errors, of_arguments)
{
    expect_each(wrong_arguments);
}

static void use_what_is_missing(struct weft_lp *world)
{
    const struct weft_turtle *turtle = &place(ANTS, 0, 0, 0)->turtle;
    const uint64_t which = mistake_count;
    if (which == 0)
        weft_patch_here(turtle);
    if (which == 1)
        weft_ask(weft_patches(), rest);
    if (which == 2)
        weft_diffuse((struct weft_field){0}, 1, 1);
    if (which == 3)
        weft_find(1);
    LOG(world, weft_count(weft_my_links(weft_links(WEFT_ALL), turtle, WEFT_BOTH)));
}

Test(steps_errors, of_what_the_space_does_not_declare)
{
    static const char *const MESSAGES[] = {
        "weft_patch_here needs patches; set `patch_size`", "weft_patches needs patches",
        "weft_diffuse needs patches", "weft_find needs `finds`", "`link_breeds` has 0"};
    const struct stage bare = {{3, 3, .step = use_what_is_missing}, .lacks_patches = true};
    for (mistake_count = 0; mistake_count < 5; mistake_count++)
        expect_contains(run_model(model_of_stage(bare), "--seed=1").error, MESSAGES[mistake_count]);
}

static void expect_no_start(struct weft_space space, const char *message)
{
    struct weft_run *run = prepare_run(model_of_stage((struct stage){.space = space}), "");
    cr_expect_neq(weft_run_execute(run), WEFT_OK);
    expect_contains(weft_run_error(run), message);
    cr_expect_null(weft_run_summary(run));
    weft_run_free(run);
}

Test(steps_errors, of_the_declaration)
{
    static const struct weft_breed NAMELESS[] = {{NULL, 64, false}, {0}};
    static const struct weft_breed SMALL[] = {{"small", 8, false}, {0}};
    struct weft_breed many[66] = {{0}};
    for (size_t i = 0; i < 65; i++)
        many[i] = (struct weft_breed){"many", 64, false};
    expect_no_start((struct weft_space){.width = 1, .height = 1}, "needs a `step`");
    expect_no_start((struct weft_space){0, 1, .step = step}, "must be from 1 to");
    expect_no_start((struct weft_space){1, 1, UINT32_MAX, .step = step}, "`depth` at most that");
    expect_no_start((struct weft_space){1, 1, 1, 8, .step = step}, "`wraps` must be");
    expect_no_start((struct weft_space){1, 1, 1, 0, 2 << 20, .step = step}, "at most 1 MiB");
    expect_no_start((struct weft_space){1, 1, .step = step, .radius = NAN}, "`radius` must be");
    expect_no_start((struct weft_space){65536, 65536, .step = step}, "4,294,967,295 patches");
    expect_no_start((struct weft_space){1, 1, .breeds = NAMELESS, .step = step}, "has no name");
    expect_no_start((struct weft_space){1, 1, .link_breeds = SMALL, .step = step},
                    "`size` of a breed");
    expect_no_start((struct weft_space){1, 1, .breeds = many, .step = step}, "more than 64 breeds");
}

static void count_turtles(struct weft_lp *lp)
{
    weft_count(weft_turtles(lp->id ? BEES : ANTS));
}

static void ignore(struct weft_lp *lp, const struct weft_event *event)
{
    (void)lp;
    (void)event;
}

Test(steps_errors, of_a_model_without_a_space)
{
    const struct weft_model model = {.name = "spaceless", .init = count_turtles, .handle = ignore};
    expect_contains(run_model(&model, "--until=1").error, "`setup` has called weft_setup_space");
}
