#include "tests/support/simulation.h"

#include <stdlib.h>
#include <string.h>

#include <criterion/criterion.h>

#include "engine/module/module.h"

/* It lasts until the test ends. */
static const struct module *module_of(const struct weft_model *model)
{
    static struct kept {
        struct kept *next;
        struct module *module;
    } * all;
    for (const struct kept *kept = all; kept; kept = kept->next)
        if (kept->module->model == model)
            return kept->module;
    struct kept *kept = malloc(sizeof *kept);
    cr_assert_not_null(kept);
    *kept = (struct kept){all, module_of_linked(linked_twins, model)};
    cr_assert_not_null(kept->module);
    all = kept;
    return kept->module;
}

/* `auto` would park the workers of most small runs, and the test would miss its kernel. */
static const char *with_kernel(const char *settings)
{
    const char *threads = strstr(settings, "--threads=");
    const bool is_parallel = threads && strtoul(threads + strlen("--threads="), NULL, 10) > 1;
    if (!is_parallel || strstr(settings, "--sync") || strstr(settings, "--critical-path"))
        return settings;
    return text_of("--sync=optimistic %s", settings);
}

struct weft_run *prepare_run(const struct weft_model *model, const char *settings)
{
    struct weft_run *run = module_new_run(module_of(model));
    cr_assert_not_null(run);
    char *rest = text_of("%s", with_kernel(settings));
    for (char *word = NULL; (word = strtok_r(rest, " ", &rest));) {
        char *value = strchr(word, '=');
        if (value)
            *value++ = '\0';
        const enum weft_status status = word[0] == '-'
                                            ? weft_run_option(run, word + 2, value ? value : "true")
                                            : weft_run_set(run, word, value);
        cr_assert_eq(status, WEFT_OK, "%s", weft_run_error(run));
    }
    return run;
}

struct result complete_run(struct weft_run *run)
{
    struct result result = {.status = weft_run_execute(run)};
    result.error = text_of("%s", weft_run_error(run));
    cr_assert_not_null(weft_run_summary(run), "%s", result.error);
    result.summary = *weft_run_summary(run);
    weft_run_free(run);
    return result;
}

struct result run_model(const struct weft_model *model, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *settings = text_of_list(format, arguments);
    va_end(arguments);
    return complete_run(prepare_run(model, settings));
}

void expect_run_error(const struct weft_model *model, const char *settings, enum weft_status status,
                      const char *part)
{
    struct weft_run *run = prepare_run(model, settings);
    cr_expect_eq(weft_run_execute(run), status, "%s: %s", settings, weft_run_error(run));
    expect_contains(weft_run_error(run), part);
    weft_run_free(run);
}

void assert_same_result(struct result oracle, struct result result, const char *settings)
{
    const struct weft_summary *expected = &oracle.summary;
    const struct weft_summary *actual = &result.summary;
    cr_assert_str_eq(result.error, oracle.error, "%s: '%s', not '%s'", settings, result.error,
                     oracle.error);
    cr_assert_eq(result.status, oracle.status, "%s", settings);
    cr_assert_str_eq(actual->stop_reason, expected->stop_reason, "%s: %s, not %s", settings,
                     actual->stop_reason, expected->stop_reason);
    cr_assert(actual->end_time == expected->end_time, "%s: ended at %g, not %g", settings,
              actual->end_time, expected->end_time);
    cr_assert_eq(actual->committed_events, expected->committed_events, "%s: %lu events, not %lu",
                 settings, actual->committed_events, expected->committed_events);
    cr_assert_str_eq(actual->digest, expected->digest, "%s: the tables differ", settings);
}

struct result run_everywhere(const struct weft_model *model, const char *format, ...)
{
    static const struct {
        const char *threads, *state;
        int most_slowdown; /* of a build that has time for it */
    } VARIANTS[] = {
        {"1", "undo", 1},  {"1 --shake", "auto", 5},
        {"2", "auto", 20}, {"2 --shake", "undo", 20},
        {"3", "undo", 1},  {"3 --shake", "copy", 20},
        {"8", "copy", 1},  {"8 --shake", "auto", 1},
        {"16", "auto", 1}, {"5 --shake --sync=auto", "auto", 20},
    };
    va_list arguments;
    va_start(arguments, format);
    const char *settings = text_of_list(format, arguments);
    va_end(arguments);
    const bool can_undo = module_of(model)->twin && !module_of(model)->twin_fault;
    struct result oracle = run_model(model, "%s --sync=sequential --out=oracle --force", settings);
    for (size_t i = 0; i < sizeof VARIANTS / sizeof *VARIANTS; i++) {
        if (SLOWDOWN > VARIANTS[i].most_slowdown)
            continue;
        const char *all =
            text_of("--state=%s %s --sync=optimistic --threads=%s",
                    can_undo ? VARIANTS[i].state : "auto", settings, VARIANTS[i].threads);
        const struct result result = run_model(model, "%s", all);
        assert_same_result(oracle, result, all);
        oracle.summary.rollbacks += result.summary.rollbacks;
    }
    return oracle;
}
