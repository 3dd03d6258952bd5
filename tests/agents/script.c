#include "tests/agents/script.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <criterion/criterion.h>

static struct script current;

struct weft_agent *add_numbered(struct weft_lp *here, int number)
{
    struct weft_agent *agent = weft_agent_add(here, sizeof number);
    *number_of(agent) = number;
    return agent;
}

void say(struct weft_lp *here, const char *format, ...)
{
    char text[200];
    const int used = snprintf(text, sizeof text, "%g@%u ", here->now, here->id);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text + used, sizeof text - (size_t)used, format, arguments);
    va_end(arguments);
    WEFT_ROW(here, 0, (const char *)text);
}

void greet(struct weft_lp *here, struct weft_agent *agent)
{
    say(here, "%d", *number_of(agent));
}

static void setup(struct weft_setup *setup)
{
    const struct weft_shape ring = {.kind = WEFT_TWO_WAY_RING, .regions = 4};
    struct weft_regions regions = current.regions;
    regions.topology = weft_topology_new(setup, current.shape.width ? &current.shape : &ring);
    weft_setup_regions(setup, &regions);
}

static void begin(struct weft_lp *here, const void *args)
{
    (void)args;
    current.opening(here);
}

static void init(struct weft_lp *here)
{
    if (current.init)
        current.init(here);
    if (current.opening && here->id == 0)
        weft_region_update(here, 0, 0, begin, NULL, 0);
}

const struct weft_model *model_of_script(struct script script)
{
    static const struct weft_table TABLES[] = {{"story", "line", "what was said"}, {0}};
    static struct weft_model model;
    current = script;
    model = (struct weft_model){
        .name = "script",
        .tables = TABLES,
        .state_size = sizeof(struct spot),
        .shares = script.shares,
        .setup = script.setup ? script.setup : setup,
        .init = init,
        .finish = script.finish,
    };
    return &model;
}

struct result expect_story(struct script script, const char *story)
{
    const struct result result = run_everywhere(model_of_script(script), "--seed=1");
    cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
    const char *told = "";
    char *rest = strchr(read_file("oracle/story.csv"), '\n');
    for (const char *line = NULL; (line = strtok_r(rest, "\n", &rest));)
        told = text_of("%s%s%s", told, *told ? "; " : "", line);
    cr_assert_str_eq(told, story, "'%s', not '%s'", told, story);
    return result;
}
