#include "engine/run/setup.h"

#include <math.h>
#include <setjmp.h>
#include <string.h>

#include "engine/kernel/fail.h"
#include "engine/run/numeral.h"
#include "engine/run/run.h"

enum { MAX_CENSUSES = 64, MAX_CENSUS_CELLS = 1 << 24, MAX_STATE_SIZE = 1 << 30 };

struct setup {
    struct weft_setup shape; /* first, so that the model's pointer leads back here */
    struct weft_run *run;
    struct plan *plan;
    struct weft_census *censuses;
    struct weft_setup layered; /* the shape that the layer was made for */
    struct message reading;    /* the clause that names the latest file */
    jmp_buf escape;
};

static WEFT_NORETURN void leave(struct setup *setup)
{
    longjmp(setup->escape, 1);
}

double weft_setup_until(const struct weft_setup *setup)
{
    const struct weft_run *run = ((const struct setup *)setup)->run;
    return OPTION_GIVEN(run, until) ? run->options.until : setup->start + setup->duration;
}

void setup_reads(struct weft_setup *setup, const char *path)
{
    struct message *reading = &((struct setup *)setup)->reading;
    reading->length = 0;
    message_add(reading, " (the last file opened was %s)", path);
}

void *weft_setup_alloc(struct weft_setup *setup, size_t size)
{
    struct setup *self = (struct setup *)setup;
    struct plan *plan = self->plan;
    if (size > plan->memory_limit - plan->memory_taken) {
        run_fail(self->run, WEFT_NO_RESOURCES,
                 "setting up %s needs more than the memory limit of %s%s; raise --memory-limit, or "
                 "make the run smaller",
                 plan->model->name, numeral_of_size(plan->memory_limit).text, self->reading.text);
        leave(self);
    }
    void *block = run_alloc_for_plan(self->run, size);
    if (!block)
        leave(self);
    plan->memory_taken += size;
    return block;
}

static const char *census_fault(const struct plan *plan, const struct weft_census *census)
{
    if (!census || !census->count)
        return "a census has no function to count with; set `count`";
    if (!(census->every > 0))
        return "the interval of a census must be above 0; set `every`";
    if (census->cells > MAX_CENSUS_CELLS)
        return "a census has more than 16,777,216 cells; use fewer";
    if (plan->census_count == MAX_CENSUSES)
        return "there are more than 64 censuses; combine some";
    return NULL;
}

static bool report(struct weft_run *run, const char *fault)
{
    return !fault ||
           run_fail(run, WEFT_MODEL_FAILED, "model %s, setup: %s", run->model->name, fault);
}

void setup_fail(struct weft_setup *setup, const char *fault)
{
    report(((struct setup *)setup)->run, fault);
    leave((struct setup *)setup);
}

void weft_setup_census(struct weft_setup *setup, const struct weft_census *census)
{
    struct setup *self = (struct setup *)setup;
    const char *fault = census_fault(self->plan, census);
    if (fault)
        setup_fail(setup, fault);
    self->censuses[self->plan->census_count++] = *census;
}

void weft_setup_group(struct weft_setup *setup, uint32_t a, uint32_t b)
{
    struct plan *plan = ((struct setup *)setup)->plan;
    if (a >= setup->lps || b >= setup->lps || setup->lps > WEFT_MAX_LPS)
        setup_fail(setup, "weft_setup_group got an LP that is not below `lps`; set that first");
    if (!plan->ranks)
        return;
    if (plan->groups.count < setup->lps) {
        uint32_t *lower = weft_setup_alloc(setup, setup->lps * sizeof *lower);
        for (uint32_t id = 0; id < setup->lps; id++)
            lower[id] = groups_lowest(&plan->groups, id);
        plan->groups = (struct lp_groups){lower, setup->lps};
    }
    groups_join(&plan->groups, a, b);
}

const struct listener *setup_add_listener(struct weft_setup *setup, void *data,
                                          void (*hear)(struct worker *leader, void *data,
                                                       const void *news))
{
    struct plan *plan = ((struct setup *)setup)->plan;
    struct listener *listener = weft_setup_alloc(setup, sizeof *listener);
    const uint32_t number = plan->listeners ? plan->listeners->number + 1 : 0;
    *listener = (struct listener){plan->listeners, number, hear, data};
    return plan->listeners = listener;
}

void setup_add_layer(struct weft_setup *setup, const struct layer *layer,
                     void (*init)(struct weft_lp *lp),
                     void (*handle)(struct weft_lp *lp, const struct weft_event *event))
{
    struct setup *self = (struct setup *)setup;
    if (self->plan->layer.data)
        setup_fail(setup, "it sets up regions or a space twice; a model has one of them, once");
    self->plan->layer = *layer;
    self->plan->init = init;
    self->plan->handle = handle;
    self->layered = *setup;
}

void weft_setup_note(struct weft_setup *setup, const char *format, ...)
{
    struct message note = {0};
    va_list arguments;
    va_start(arguments, format);
    message_add_list(&note, format, arguments);
    va_end(arguments);
    run_note(((struct setup *)setup)->run, "%s", note.text);
}

void setup_run_short(struct weft_setup *setup, const char *why)
{
    run_fail(((struct setup *)setup)->run, WEFT_NO_RESOURCES, "%s", why);
    weft_setup_reject(setup, "%s", why); /* the first failure counts */
}

void weft_setup_reject(struct weft_setup *setup, const char *format, ...)
{
    struct setup *self = (struct setup *)setup;
    struct message why = {0};
    va_list arguments;
    va_start(arguments, format);
    message_add_list(&why, format, arguments);
    va_end(arguments);
    run_fail(self->run, WEFT_BAD_INPUT, "%s", why.text);
    leave(self);
}

/* A function of its own, so that no local variable is live across the jump. */
static void call_model(struct setup *setup)
{
    if (setjmp(setup->escape) == 0)
        setup->plan->model->setup(&setup->shape);
}

static const char *shape_fault(const struct setup *setup)
{
    const struct weft_setup *shape = &setup->shape;
    if (!setup->plan->handle)
        return "there is no event handler; set `handle`, or call weft_setup_regions or "
               "weft_setup_space";
    if (setup->plan->layer.is_stepped && (shape->lps != 1 || setup->plan->model->shares))
        return "a stepped model has one LP, the observer; leave `lps` and `shares` as they are";
    if (setup->plan->layer.data &&
        (shape->lps != setup->layered.lps || shape->state_size < setup->layered.state_size))
        return "`lps` or `state_size` was changed after weft_setup_regions; for more LPs, use its "
               "`other_lps`";
    if (shape->lps < 1 || shape->lps > WEFT_MAX_LPS)
        return "`lps` must be from 1 to 1,073,741,824";
    if (shape->state_size > MAX_STATE_SIZE)
        return "`state_size` must be at most 1 GiB";
    if (!(shape->lookahead >= 0))
        return "`lookahead` must be 0 or more";
    if (!isfinite(shape->start))
        return "`start` must be a finite number";
    if (!(shape->duration >= 0))
        return "`duration` must be 0 or more";
    if (!(shape->every >= 0))
        return "`every` must be above 0, or left as it is";
    return NULL;
}

bool setup_model(struct weft_run *run, struct plan *plan)
{
    const struct weft_model *model = plan->model;
    struct setup setup = {
        .shape = {.params = run_alloc_for_plan(run, model->params_size),
                  .lps = 1,
                  .state_size = model->state_size,
                  .duration = INFINITY,
                  .seed = plan->seed},
        .run = run,
        .plan = plan,
        .censuses = run_alloc_for_plan(run, MAX_CENSUSES * sizeof(struct weft_census)),
    };
    if (!setup.shape.params || !setup.censuses)
        return false;
    memcpy(setup.shape.params, run->params, model->params_size);
    char misuse[256] = "";
    fail_collect(misuse, sizeof misuse, &setup.escape);
    if (model->setup)
        call_model(&setup);
    fail_collect(NULL, 0, NULL);
    report(run, *misuse ? misuse : NULL);
    if (run->status != WEFT_OK || !report(run, shape_fault(&setup)))
        return false;

    plan->params = setup.shape.params;
    plan->lps = setup.shape.lps;
    plan->state_size = setup.shape.state_size;
    plan->lookahead = setup.shape.lookahead;
    plan->start = setup.shape.start;
    plan->until = weft_setup_until(&setup.shape);
    plan->every = setup.shape.every;
    plan->censuses = setup.censuses;
    return true;
}
