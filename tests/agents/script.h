/* A small agent model that each test completes. Its callbacks say what they see. */
#ifndef TESTS_AGENTS_SCRIPT_H
#define TESTS_AGENTS_SCRIPT_H

#include <math.h>

#include <weft/agents.h>

#include "tests/support/simulation.h"

struct script {
    struct weft_shape shape; /* a two-way ring of 4 unless set */
    struct weft_regions regions;
    bool shares;
    void (*setup)(struct weft_setup *setup); /* instead of the usual one */
    void (*init)(struct weft_lp *here);
    void (*opening)(struct weft_lp *here); /* an event of region 0, at time 0 */
    void (*finish)(struct weft_lp *here);
};

/* The state of each LP. */
struct spot {
    double value; /* for publishing */
    struct weft_handle handle;
};

static inline struct spot *spot_of(const struct weft_lp *here)
{
    return here->state;
}

static inline int *number_of(struct weft_agent *agent)
{
    return weft_agent_data(agent);
}

struct weft_agent *add_numbered(struct weft_lp *here, int number);

/* Adds "TIME@REGION TEXT" to the story. The text has no comma. */
WEFT_PRINTF(2) void say(struct weft_lp *here, const char *format, ...);

/* Says the agent's number. */
void greet(struct weft_lp *here, struct weft_agent *agent);

/* The model lasts until the next call. */
const struct weft_model *model_of_script(struct script script);

/* Runs it everywhere, and expects success and this story, with "; " between its parts. */
struct result expect_story(struct script script, const char *story);

#endif
