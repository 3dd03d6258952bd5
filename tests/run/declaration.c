#include <math.h>

#include <criterion/criterion.h>

#include "tests/run/shop.h"

static void expect_fault(struct weft_model model, const char *part_of_error)
{
    expect_ending(RUN_MODEL(&model, "--seed=1"), WEFT_MODEL_FAILED, part_of_error);
}

Test(run_declaration, a_model_needs_a_name_and_a_handler_and_no_more)
{
    const struct weft_model least = {.name = "least", .handle = shop_model.handle};
    assert_done(RUN_MODEL(&least, "--seed=1"));
    expect_ending(RUN_MODEL(&least, "x=1"), WEFT_BAD_INPUT, "there are none");
    expect_ending(RUN_MODEL(NULL, "--seed=1"), WEFT_MODEL_FAILED, "no name");
    expect_fault((struct weft_model){.handle = least.handle}, "no name");
    expect_fault((struct weft_model){.name = "a/b", .handle = least.handle}, "letters, digits");
    expect_fault((struct weft_model){.name = "idle"}, "set `handle`");
}

Test(run_declaration, faulty_parameters_are_named)
{
    const struct {
        const char *error;
        struct weft_param params[3];
    } cases[] = {
        {"parameter 'shops': it is listed twice",
         {WEFT_INTEGER(struct shop_params, shops, 1, 1, 2, ""),
          WEFT_INTEGER(struct shop_params, shops, 1, 1, 2, "")}},
        {"between its bounds", {WEFT_INTEGER(struct shop_params, shops, 0, 1, 2, "")}},
        {"a whole number", {WEFT_INTEGER(struct shop_params, shops, 1.5, 1, 2, "")}},
        {"fit in its field", {WEFT_INTEGER(struct shop_params, shops, 1, 1, 1e10, "")}},
        {"32 or 64 bits", {WEFT_INTEGER(struct shop_params, open, 1, 0, 1, "")}},
        {"must be a double", {WEFT_REAL(struct shop_params, shops, 1, 0, 2, "")}},
        {"must be a bool", {WEFT_FLAG(struct shop_params, shops, true, "")}},
        {"each of its words", {WEFT_CHOICE(struct shop_params, layout, "a||b", "")}},
        {"const char *", {WEFT_FILE(struct shop_params, open, "")}},
        {"letters, digits", {{.name = "a=b"}}},
    };
    struct weft_model model = shop_model;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        model.params = cases[i].params;
        expect_fault(model, cases[i].error);
    }
    model = shop_model;
    model.params_size = 0;
    expect_fault(model, "params_size");
}

Test(run_declaration, faulty_tables_are_named)
{
    const struct {
        const char *error;
        struct weft_table tables[3];
    } cases[] = {
        {"table '../up': a name has", {{"../up", "a", ""}}},
        {"table '': a name has", {{"", "a", ""}}},
        {"the table of measures", {{"Measures", "a", ""}}},
        {"another table", {{"sales", "a", ""}, {"Sales", "a", ""}}},
        {"no columns", {{"sales", NULL, ""}}},
        {"extra comma", {{"sales", "a,b,", ""}}},
        {"same name", {{"sales", "ab,a,b,a", ""}}},
        {"line breaks", {{"sales", "a\nb", ""}}},
    };
    struct weft_model model = shop_model;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        model.tables = cases[i].tables;
        expect_fault(model, cases[i].error);
    }
}

Test(run_declaration, faulty_measures_are_named)
{
    double (*const value)(struct weft_lp *) = shop_model.measures[0].value;
    const struct {
        const char *error;
        struct weft_measure measures[3];
    } cases[] = {
        {"measure 'a,b': a name has", {{.name = "a,b", .value = value}}},
        {"reserved", {{.name = "time", .value = value}}},
        {"another measure", {{.name = "a", .value = value}, {.name = "a", .value = value}}},
        {"`combine`", {{.name = "a", .combine.kind = (enum weft_combine_kind)9}}},
        {"leave `value` NULL", {{.name = "a", .value = value, .combine = WEFT_TIME_MEAN}}},
        {"1 to 10000 bins", {{.name = "a", .combine = WEFT_HISTOGRAM(0, 1, 0)}}},
        {"1 to 10000 bins", {{.name = "a", .combine = WEFT_HISTOGRAM(0, 1, 10001)}}},
        {"lower one first", {{.name = "a", .combine = WEFT_HISTOGRAM(1, 1, 2)}}},
        {"must be finite", {{.name = "a", .combine = WEFT_HISTOGRAM(0, INFINITY, 2)}}},
        {"must be finite", {{.name = "a", .combine = WEFT_HISTOGRAM(NAN, 1, 2)}}},
        {"edges", {{.name = "a", .combine = WEFT_HISTOGRAM(1e16, 1e16 + 4, 8)}}},
        {"edges", {{.name = "a", .combine = WEFT_HISTOGRAM(-1e308, 1e308, 8)}}},
        {"another table", {{.name = "Measures", .combine = WEFT_HISTOGRAM(0, 1, 2)}}},
        {"another table", {{.name = shop_model.tables->name, .combine = WEFT_HISTOGRAM(0, 1, 2)}}},
        {"another table",
         {{.name = "a", .combine = WEFT_HISTOGRAM(0, 1, 2)},
          {.name = "A", .combine = WEFT_HISTOGRAM(0, 1, 2)}}},
    };
    struct weft_model model = shop_model;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        model.measures = cases[i].measures;
        expect_fault(model, cases[i].error);
    }
}
