/* The life course of individuals in families in regions; docs/demography.md states its assumptions.
 *
 * All its parts are in the library. To change one, copy this file, name your function in the
 * components, and run the copy with `weft run FILE`. */
#include <weft/demography.h>

static void setup(struct weft_setup *setup)
{
    const struct weft_components components = {0};
    weft_setup_demography(setup, &components);
}

WEFT_MODEL(demography_model) = {
    .name = "demography",
    .help = "individuals in families in regions: births, deaths, work, unions and migration\n"
            "Model time is the calendar year, and a run lasts 10 years unless --until says "
            "otherwise.\nFor each file not given it uses illustrative data that describe no real "
            "country.",
    .params = (const struct weft_param[]){WEFT_DEMOGRAPHY_PARAMS, {0}},
    .params_size = sizeof(struct weft_demography),
    .setup = setup,
    WEFT_DEMOGRAPHY,
};
