/* Measures that events feed, histograms, and laziness. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <criterion/criterion.h>

#include "engine/results/gauge.h"
#include "engine/run/plan.h"
#include "engine/run/run.h"
#include "tests/support/simulation.h"

TestSuite(observe, .init = enter_scratch);

enum { SUM, COUNT, MEAN, LEAST, MOST, LEVEL, SPREAD, FED, NOISE = FED, SEVERAL, IDS, PRESENT };

static double several(struct weft_lp *lp)
{
    for (uint32_t i = 0; i < lp->id; i++)
        WEFT_OBSERVE(lp, SEVERAL, 3 * lp->id);
    return NAN;
}

static double id_but_first(struct weft_lp *lp)
{
    return lp->id ? (double)lp->id : NAN;
}

static const struct weft_measure measures[] = {
    [SUM] = {"sum", NULL, WEFT_SUM, "", false},
    [COUNT] = {"count", NULL, WEFT_COUNT, "", false},
    [MEAN] = {"mean", NULL, WEFT_MEAN, "", false},
    [LEAST] = {"least", NULL, WEFT_MINIMUM, "", false},
    [MOST] = {"most", NULL, WEFT_MAXIMUM, "", false},
    [LEVEL] = {"level", NULL, WEFT_TIME_MEAN, "", false},
    [SPREAD] = {"spread", NULL, WEFT_HISTOGRAM(0, 8, 2), "", false},
    [NOISE] = {"noise", NULL, WEFT_MEAN, "", true},
    [SEVERAL] = {"several", several, WEFT_MEAN, "", true},
    [IDS] = {"ids", id_but_first, WEFT_HISTOGRAM(1, 2, 1), "", true},
    [PRESENT] = {"present", id_but_first, WEFT_COUNT, "", true},
    {0},
};

static void setup(struct weft_setup *setup)
{
    setup->lps = 3;
}

static void send_script(struct weft_lp *lp)
{
    static const struct {
        uint32_t lp;
        double time, value;
    } script[] = {{0, 2, 4}, {0, 3, NAN}, {0, 4, -2}, {1, 6, 8}, {1, 6, 1}, {1, 99, 0}};
    for (size_t i = 0; i < sizeof script / sizeof *script; i++)
        if (script[i].lp == lp->id)
            weft_send(lp, lp->id, script[i].time, 0, &script[i].value, sizeof(double));
}

static void observe_payload(struct weft_lp *lp, const struct weft_event *event)
{
    for (uint32_t measure = 0; measure < FED; measure++)
        WEFT_OBSERVE(lp, measure, *(const double *)event->data);
}

static const struct weft_model scripted = {
    .name = "scripted",
    .tables = (const struct weft_table[]){{"draws", "value", ""}, {0}},
    .measures = measures,
    .setup = setup,
    .init = send_script,
    .handle = observe_payload,
};

/* At 8, the areas are 4 * 2 - 2 * 4 and 1 * 2, over times of 6 and 2. */
Test(observe, each_kind_gives_what_the_script_adds_up_to)
{
    run_everywhere(&scripted, "--every=4 --until=8");
    cr_assert_str_eq(read_file("oracle/measures.csv"), "time,sum,count,mean,least,most,level\n"
                                                       "0,0,0,,,,\n"
                                                       "4,4,1,4,4,4,4\n"
                                                       "8,11,4,2.75,-2,8,0.25\n");
    cr_assert_str_eq(read_file("oracle/spread.csv"), "time,from,to,count\n"
                                                     "0,-inf,0,0\n0,0,4,0\n0,4,8,0\n0,8,inf,0\n"
                                                     "4,-inf,0,0\n4,0,4,0\n4,4,8,1\n4,8,inf,0\n"
                                                     "8,-inf,0,1\n8,0,4,1\n8,4,8,1\n8,8,inf,1\n");
}

Test(observe, a_function_may_count_fill_bins_and_give_several_values)
{
    run_everywhere(&scripted, "--every=1 --until=1 --measure=several,ids,present");
    cr_assert_str_eq(read_file("oracle/measures.csv"), "time,several,present\n0,5,2\n1,5,2\n");
    expect_contains(read_file("oracle/ids.csv"), "\n1,-inf,1,0\n1,1,2,1\n1,2,inf,1\n");
}

Test(observe, a_histogram_is_a_table_of_the_run)
{
    const struct result none = run_model(&scripted, "--until=8 --measure=none");
    const struct result one = run_model(&scripted, "--until=8 --every=1 --measure=spread --out=o");
    cr_assert_str_neq(one.summary.digest, none.summary.digest);
    const cJSON *tables = json_at(read_json("o/run.json"), "tables");
    cr_assert_eq(cJSON_GetArraySize(tables), 2);
    cr_assert_str_eq(cJSON_GetArrayItem(tables, 1)->valuestring, "spread.csv");
    cr_assert_not(file_exists("o/measures.csv"));
    expect_contains(read_file("o/spread.csv"), "\n3,4,8,1\n");

    run_model(&scripted, "--until=8 --measure=sum --out=o --force");
    cr_assert_not(file_exists("o/spread.csv"));
}

Test(observe, a_value_falls_between_the_edges_of_its_bin)
{
    const struct weft_combine cases[] = {WEFT_HISTOGRAM(0, 1, 10), WEFT_HISTOGRAM(-0.7, 0.1, 49),
                                         WEFT_HISTOGRAM(-1e308, 1e308, 1),
                                         WEFT_HISTOGRAM(0, 5e-324, 1)};
    for (const struct weft_combine *bins = cases; bins < cases + 4; bins++) {
        for (uint32_t bin = 1; bin < bin_count(bins); bin++) {
            cr_assert_eq(bin_of(bins, bin_start(bins, bin)), bin);
            cr_assert_eq(bin_of(bins, nextafter(bin_start(bins, bin), -INFINITY)), bin - 1);
        }
        cr_assert_eq(bin_of(bins, -INFINITY), 0);
        cr_assert_eq(bin_of(bins, INFINITY), bins->bins + 1);
    }
    cr_assert(bin_start(&cases[0], 4) == 0.3);
}

static _Atomic uint64_t evaluations, wishes;

static void hop(struct weft_lp *lp)
{
    const double delay = weft_exponential(lp->random, 1);
    weft_send(lp, weft_index(lp->random, lp->lps), delay, 0, NULL, 0);
}

static double count_and_draw(struct weft_random *random)
{
    evaluations++;
    const double draw = weft_uniform(random);
    return draw < 0.5 ? NAN : draw;
}

static void observe_draws(struct weft_lp *lp, const struct weft_event *event)
{
    (void)event;
    struct weft_random *const random = lp->random;
    for (uint32_t measure = 0; measure < FED; measure++)
        WEFT_OBSERVE(lp, measure, weft_normal(random, 4, 3));
    WEFT_OBSERVE(lp, NOISE, count_and_draw(random));
    wishes += weft_wanted(lp, NOISE);
    WEFT_ROW(lp, 0, weft_uniform(random));
    hop(lp);
}

static struct weft_model hopping(void)
{
    struct weft_model model = scripted;
    model.init = hop;
    model.handle = observe_draws;
    return model;
}

static size_t bytes_for(const char *list)
{
    struct weft_run *run = prepare_run(&scripted, text_of("--measure=%s", list));
    struct plan plan;
    cr_assert(plan_make(run, run->model, &plan));
    weft_run_free(run);
    return plan.observed_size;
}

Test(observe, what_is_not_wanted_is_neither_evaluated_nor_kept)
{
    const struct weft_model model = hopping();
    cr_assert(run_model(&model, "--until=50").summary.committed_events > 0);
    cr_assert(evaluations == 0 && wishes == 0);
    const uint64_t events =
        run_model(&model, "--until=50 --measure=noise --sync=sequential").summary.committed_events;
    cr_assert(evaluations == events && wishes == events);

    cr_assert_eq(bytes_for("none"), 0);
    cr_assert_eq(bytes_for("several,ids"), 0);
    cr_assert_eq(bytes_for("sum"), 16);
}

static double last_cell(const char *path, size_t column)
{
    char *text = read_file(path);
    text[strlen(text) - 1] = '\0';
    const char *cell = strrchr(text, '\n');
    while (column--)
        cell = strchr(cell + 1, ',');
    return strtod(cell + 1, NULL);
}

Test(observe, draws_move_neither_the_lp_nor_another_measure)
{
    const struct weft_model model = hopping();
    cr_assert(run_everywhere(&model, "--until=300 --every=100 --measure=all").summary.rollbacks);
    run_model(&model, "--until=300 --measure=none --out=none");
    cr_assert_str_eq(read_file("none/draws.csv"), read_file("oracle/draws.csv"));
    for (size_t i = 0; i < SPREAD; i++) {
        run_model(&model, "--until=300 --measure=%s --out=one --force", measures[i].name);
        cr_assert(last_cell("one/measures.csv", 1) == last_cell("oracle/measures.csv", i + 1));
    }
    /* Each observation draws anew, even after one that gave NaN. */
    cr_assert_float_eq(last_cell("oracle/measures.csv", 1 + MEAN), 4, 0.5);
    cr_assert_float_eq(last_cell("oracle/measures.csv", 1 + SPREAD), 0.75, 0.03);
    run_model(&model, "--until=300 --measure=noise --seed=2 --out=other");
    cr_assert(last_cell("other/measures.csv", 1) != last_cell("oracle/measures.csv", 1 + SPREAD));
}

static void setup_large(struct weft_setup *shape)
{
    setup(shape);
    shape->state_size = 4096;
}

/* The model stores nothing itself, so it can stand for its own instrumented copy. */
Test(observe, accounts_survive_replay_and_the_undo_log)
{
    struct weft_model model = hopping();
    model.setup = setup_large;
    const char *settings = "--until=300 --every=100 --measure=all";
    const struct result oracle = run_everywhere(&model, "%s", settings);
    cr_assert(oracle.summary.rollbacks > 0);

    const struct weft_model twin = model;
    struct weft_run *run =
        prepare_run(&model, text_of("%s --state=undo --threads=2 --shake", settings));
    run->twin = &twin;
    const struct result undone = complete_run(run);
    assert_same_result(oracle, undone, "--state=undo");
    cr_assert(undone.summary.rollbacks > 0);
}

static uint32_t misused;

static void observe_misused(struct weft_lp *lp)
{
    WEFT_OBSERVE(lp, misused, 1);
}

static void ask_for_misused(struct weft_lp *lp)
{
    weft_wanted(lp, misused);
}

static void write_to_histogram(struct weft_lp *lp)
{
    WEFT_ROW(lp, 1, 0, 0, 0, 0);
}

Test(observe, wrong_calls_fail_whether_wanted_or_not)
{
    const struct {
        void (*init)(struct weft_lp *lp), (*finish)(struct weft_lp *lp);
        uint32_t measure;
        const char *error;
    } cases[] = {
        {observe_misused, NULL, 11, "in init: used measure 11, but the model declares 11"},
        {ask_for_misused, NULL, 11, "used measure 11"},
        {observe_misused, NULL, SEVERAL, "several outside its `value` function"},
        {NULL, observe_misused, SUM, "in finish: observing the measure sum belongs in init and"},
        {write_to_histogram, NULL, 0, "table 1, which the model does not declare"},
    };
    for (size_t i = 0; i < 2 * sizeof cases / sizeof *cases; i++) {
        struct weft_model model = scripted;
        model.init = cases[i / 2].init;
        model.finish = cases[i / 2].finish;
        misused = cases[i / 2].measure;
        const struct result result = run_model(&model, "--measure=%s", i % 2 ? "all" : "none");
        cr_assert_eq(result.status, WEFT_MODEL_FAILED);
        expect_contains(result.error, cases[i / 2].error);
    }
}
