#include "engine/module/module.h"

#include <stdlib.h>

#include "engine/module/recipe.h"
#include "engine/run/run.h"

struct module *module_of_linked(const struct linked_twin *twins, const struct weft_model *model)
{
    struct module *module = calloc(1, sizeof *module);
    if (!module)
        return NULL;
    module->model = model;
    while (twins->model && twins->model != model)
        twins++;
    if (!twins->model)
        return module;
    module->twin = twins->twin;
    words_split(&module->imports, twins->imports);
    recipe_judge_imports(&module->imports, &module->fault);
    module->twin_fault = module->fault.length ? module->fault.text : NULL;
    if (!module->imports.is_incomplete)
        return module;
    module_close(module);
    return NULL;
}

struct weft_run *module_new_run(const struct module *module)
{
    struct weft_run *run = weft_run_new(module->model);
    if (run) {
        run->module = module;
        run->twin = module->twin;
        run->twin_fault = module->twin_fault;
    }
    return run;
}

void module_close(struct module *module)
{
    if (!module)
        return;
    words_free(&module->imports);
    free(module);
}
