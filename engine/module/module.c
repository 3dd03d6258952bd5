#include "engine/module/module.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "engine/module/build.h"
#include "engine/module/cache.h"
#include "engine/module/recipe.h"
#include "engine/run/run.h"
#include "engine/run/shortage.h"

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

bool module_is_file(const char *name)
{
    return strchr(name, '/') || path_ends_with(name, ".c") || path_ends_with(name, ".so");
}

static bool lack_memory(const char *name, struct message *why)
{
    message_add(why, "there is no memory left to load %s; free some", name);
    why->is_shortage = true;
    return false;
}

/* A twin that will not load is only a fault. */
static bool load_build(struct module *module, const char *folder, const char *name,
                       struct message *why)
{
    const struct path twin = path_of("%s/" TWIN_FILE, folder);
    char *fault = file_read(path_of("%s/" FAULT_FILE, folder).text, NULL);
    if (!fault && is_shortage(errno)) {
        const int error = errno;
        message_add(why, "cannot load %s", name);
        message_add_cause(why, error, "");
        return false;
    }
    if (!fault) {
        message_add(why, "the compiled form of %s has gone from %s; try again", name, folder);
        return false;
    }
    module->fault = (struct message){0};
    message_add(&module->fault, "%s", fault);
    free(fault);
    if (!load(&module->plain_copy, path_of("%s/" PLAIN_FILE, folder).text, name, why))
        return false;
    struct message twin_why = {0};
    if (load(&module->twin_copy, twin.text, "its twin", &twin_why))
        recipe_judge_imports(&module->twin_copy.imports, &module->fault);
    else if (!module->fault.length)
        message_add(&module->fault, "%.*s", (int)strcspn(twin_why.text, ";"), twin_why.text);
    return true;
}

/* An entry without both copies is damaged, or not worth keeping. */
static bool load_cached(struct module *module, const struct cache *cache, const char *name)
{
    struct path entry;
    struct message ignored = {0};
    if (!cache_find(cache, &entry))
        return false;
    if (load_build(module, entry.text, name, &ignored) && module->twin_copy.model)
        return true;
    unload(&module->plain_copy);
    cache_discard(cache, entry.text);
    return false;
}

static bool load_anew(struct module *module, struct build *build, struct cache *cache,
                      struct message *why)
{
    struct path folder;
    if (!cache_begin(cache, &folder)) {
        why->is_shortage = is_shortage(errno);
        message_add(why, "there is no folder in which to compile %s: %s; set TMPDIR to one",
                    build->name, strerror(errno));
        return false;
    }
    const bool is_built = build_run(build, folder.text, why);
    if (!is_built || !build->knows_inputs || !cache_keep(cache, &build->inputs, &folder)) {
        module->scratch = strdup(folder.text);
        if (!module->scratch)
            folder_remove(folder.text);
    }
    return is_built && load_build(module, folder.text, build->name, why);
}

static bool load_source(struct module *module, const char *name, struct message *why)
{
    struct build build;
    build_prepare(&build, name);
    struct words facts = {0};
    build_describe(&build, &facts);
    struct cache cache;
    cache_open(&cache, &facts);
    words_free(&facts);
    const bool is_loaded =
        load_cached(module, &cache, name) || load_anew(module, &build, &cache, why);
    build_free(&build);
    return is_loaded;
}

/* The file's own name stays even if it is a link, as its ending and its neighbours count. */
static struct path absolute(const char *path)
{
    const char *name = basename(path);
    const struct path folder = path_resolved(path_of("%.*s.", (int)(name - path), path).text);
    return path_of("%s/%s", strcmp(folder.text, "/") == 0 ? "" : folder.text, name);
}

static bool load_file(struct module *module, const char *path, struct message *why)
{
    struct stat status;
    if (stat(path, &status) != 0 || access(path, R_OK) != 0) {
        message_add(why, "cannot read the model %s: %s; check the path", path, strerror(errno));
        return false;
    }
    if (!S_ISREG(status.st_mode)) {
        message_add(why, "%s is not a regular file; give the model's .c or .so file", path);
        return false;
    }
    module->path = strdup(absolute(path).text);
    if (!module->path)
        return lack_memory(path, why);
    if (path_ends_with(path, ".c") ? !load_source(module, path, why)
                                   : !load(&module->plain_copy, module->path, path, why))
        return false;
    module->model = module->plain_copy.model;
    module->twin = module->twin_copy.model;
    module->twin_fault = module->fault.length ? module->fault.text : NULL;
    words_extend(&module->imports, &module->plain_copy.imports);
    return !module->imports.is_incomplete || lack_memory(path, why);
}

struct module *module_open(const char *path, struct message *why)
{
    struct module *module = calloc(1, sizeof *module);
    if (module ? load_file(module, path, why) : lack_memory(path, why))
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
    unload(&module->plain_copy);
    unload(&module->twin_copy);
    if (module->scratch)
        folder_remove(module->scratch);
    free(module->scratch);
    free(module->path);
    words_free(&module->imports);
    free(module);
}
