#include "engine/run/copies.h"

#include <sys/stat.h>

#include "engine/bridge/ranks.h"
#include "engine/input/path_list.h"
#include "engine/run/accord.h"
#include "engine/run/declaration.h"
#include "engine/run/plan.h"
#include "engine/state/rollback.h"

bool copies_inputs_last(const struct weft_run *run)
{
    for (const struct weft_param *param = run->model->params; LISTED(param); param++) {
        struct path_list list = {0};
        struct stat file;
        if (param->kind == WEFT_PARAM_FILE)
            memcpy(&list.rest, (const char *)run->params + param->offset, sizeof list.rest);
        while (path_list_next(&list))
            if (stat(list.path, &file) == 0 && !S_ISREG(file.st_mode) && !S_ISDIR(file.st_mode))
                return false;
    }
    return true;
}

enum { HUGE_LP = 256 << 10, MANY_EVENTS = 128, BYTES_AN_EVENT = 128 };

/* An LP with many pending events is seldom rolled back, and runs many of them on one
 * checkpoint, which takes little memory beside theirs. */
static bool has_many_events(const struct outcome *probe)
{
    return probe->probed_events >= MANY_EVENTS &&
           probe->probed_bytes <= BYTES_AN_EVENT * probe->probed_events;
}

/* Small LPs are copied faster than their stores are logged, and the plain code is faster too. Not
 * so those of a layer, whose heaps are scattered, and which logs few bytes. Where LPs share, the
 * hooks also run for each store to a host, which the visit saves anyway. */
static bool gains_by_logging(const struct plan *plan)
{
    const size_t large = plan->model->shares ? HUGE_LP : SMALL_LP;
    if (plan->state_size > HUGE_LP || plan->layer.data)
        return true;
    struct plan probe = *plan;
    probe.is_probe = true;
    probe.ranks = NULL;
    probe.sync = SYNC_SEQUENTIAL;
    struct outcome outcome;
    simulate(&probe, &outcome);
    return outcome.probed_bytes > large && !has_many_events(&outcome);
}

static bool saves_state(enum sync_mode kernel)
{
    return kernel != SYNC_SEQUENTIAL && kernel != SYNC_CONSERVATIVE;
}

bool copies_check_state(struct weft_run *run)
{
    if (run->options.state != STATE_UNDO || (run->twin && !run->twin_fault))
        return true;
    return run_fail(run, WEFT_BAD_INPUT, "--state undo is not safe for %s: %s; use --state copy",
                    run->model->name,
                    run->twin_fault
                        ? run->twin_fault
                        : "it reports its stores only if `weft run` is given its .c file");
}

static bool make_first_plan(struct weft_run *run, struct plan *plan)
{
    if (run->status != WEFT_OK || !copies_check_state(run))
        return false;
    if (run->ranks && !copies_inputs_last(run))
        return run_fail(run, WEFT_BAD_INPUT,
                        "an input is a pipe, but every rank has to read it; give a file");
    if (run->options.state == STATE_UNDO && saves_state(run->options.sync) &&
        !run->options.critical_path)
        return plan_make(run, run->twin, plan) &&
               (!plan->layer.is_stepped || !copies_inputs_last(run) ||
                plan_make(run, run->model, plan));
    return plan_make(run, run->model, plan);
}

/* The rehearsal goes by the clock, so rank 0 chooses for all. */
bool copies_make_plan(struct weft_run *run, struct plan *plan)
{
    const bool may_change = make_first_plan(run, plan) && run->options.state == STATE_AUTO &&
                            run->twin && !run->twin_fault && saves_state(plan_kernel(plan));
    const bool wants_twin = may_change && ranks_self(run->ranks) == 0 &&
                            (plan->shake || gains_by_logging(plan)) && copies_inputs_last(run);
    if (accord_on_choice(run, wants_twin) && may_change)
        plan_make(run, run->twin, plan);
    return accord_on_plan(run, plan);
}
