#include <math.h>
#include <string.h>

#include <criterion/criterion.h>

#include "engine/run/run.h"
#include "tests/run/shop.h"

TestSuite(run_setup, .init = enter_scratch);

static struct weft_model with_setup(void (*setup)(struct weft_setup *))
{
    struct weft_model model = shop_model;
    model.setup = setup;
    model.init = NULL;
    return model;
}

static struct weft_setup shape;
static double until_seen;

static void take_shape(struct weft_setup *setup)
{
    shape.params = setup->params;
    *setup = shape;
    until_seen = weft_setup_until(setup);
    ((struct shop_params *)setup->params)->shops = 0;
}

Test(run_setup, an_impossible_shape_is_the_fault_of_the_model)
{
    const struct {
        const char *error;
        struct weft_setup shape;
    } cases[] = {
        {"model shop, setup: `lps`", {.lps = 0}},
        {"`lps`", {.lps = WEFT_MAX_LPS + 1}},
        {"`state_size`", {.lps = 1, .state_size = SIZE_MAX}},
        {"`start`", {.lps = 1, .start = INFINITY}},
        {"`duration`", {.lps = 1, .duration = NAN}},
        {"`every`", {.lps = 1, .every = -1}},
    };
    const struct weft_model model = with_setup(take_shape);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        shape = cases[i].shape;
        expect_ending(RUN_MODEL(&model, "--out=out"), WEFT_MODEL_FAILED, cases[i].error);
    }
    cr_expect(!file_exists("out"));
}

Test(run_setup, sees_the_end_of_the_run_and_cannot_change_the_record)
{
    const struct weft_model model = with_setup(take_shape);
    shape = (struct weft_setup){.lps = 1, .state_size = sizeof(double), .start = 5, .duration = 3};
    assert_done(RUN_MODEL(&model, "--out=out", "shops=9"));
    cr_expect_eq(until_seen, 8);
    cr_expect_eq(json_number(read_json("out/run.json"), "parameters/shops"), 9);
    assert_done(RUN_MODEL(&model, "--until=6"));
    cr_expect_eq(until_seen, 6);
}

static void count_nothing(struct weft_lp *lp)
{
    (void)lp;
}

static struct weft_census census;

static void add_census(struct weft_setup *setup)
{
    setup->duration = 100;
    weft_setup_census(setup, &census);
}

Test(run_setup, censuses_are_checked)
{
    const struct weft_model model = with_setup(add_census);
    census = (struct weft_census){.every = 1, .cells = 1};
    expect_ending(RUN_MODEL(&model, "--seed=1"), WEFT_MODEL_FAILED, "set `count`");
    census = (struct weft_census){.every = NAN, .cells = 1, .count = count_nothing};
    expect_ending(RUN_MODEL(&model, "--seed=1"), WEFT_MODEL_FAILED, "set `every`");
    census = (struct weft_census){.every = 1, .cells = SIZE_MAX, .count = count_nothing};
    expect_ending(RUN_MODEL(&model, "--seed=1"), WEFT_MODEL_FAILED, "cells");
    census.cells = 1;
    expect_ending(RUN_MODEL(&model, "--until=1e9"), WEFT_BAD_INPUT, "give an earlier --until");
    assert_done(RUN_MODEL(&model, "--seed=1"));
}

static size_t zeroed_blocks;

static void allocate_for_ever(struct weft_setup *setup)
{
    for (;;) {
        const char *block = weft_setup_alloc(setup, 1 << 20);
        zeroed_blocks += block[0] == 0 && block[(1 << 20) - 1] == 0;
    }
}

Test(run_setup, its_memory_counts_toward_the_limit)
{
    const struct weft_model model = with_setup(allocate_for_ever);
    expect_ending(RUN_MODEL(&model, "--memory-limit=8M"), WEFT_NO_RESOURCES, "memory limit of 8M");
    cr_expect_eq(zeroed_blocks, 8);
}

static void chatter(struct weft_setup *setup)
{
    for (int i = 0; i < 1000; i++)
        weft_setup_note(setup, "remark %d", i / 2);
}

static void count_note(void *context, const char *text)
{
    (void)text;
    ++*(int *)context;
}

static int notes_heard(const char *quiet)
{
    const struct weft_model model = with_setup(chatter);
    int heard = 0;
    struct weft_run *run = weft_run_new(&model);
    weft_run_watch(run, &(struct weft_watcher){.note = count_note, .context = &heard});
    weft_run_option(run, "quiet", quiet);
    weft_run_option(run, "out", quiet);
    cr_expect_eq(weft_run_execute(run), WEFT_OK);
    weft_run_free(run);
    return heard;
}

Test(run_setup, notes_are_told_once_and_recorded_even_when_quiet)
{
    cr_expect_eq(notes_heard("no"), MAX_NOTES);
    cr_expect_eq(notes_heard("yes"), 0);
    const cJSON *notes = json_at(read_json("yes/run.json"), "notes");
    cr_assert_eq(cJSON_GetArraySize(notes), MAX_NOTES);
    cr_expect_str_eq(cJSON_GetArrayItem(notes, 1)->valuestring, "remark 1");
    expect_contains(cJSON_GetArrayItem(notes, MAX_NOTES - 1)->valuestring, "left out");
}
