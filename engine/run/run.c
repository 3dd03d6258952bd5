/* The life of a run object, its memory, and its errors and notes. */
#include "engine/run/run.h"

#include <stdlib.h>
#include <string.h>

#include "engine/run/config.h"
#include "engine/run/declaration.h"
#include "engine/run/parameters.h"

struct run_block {
    struct run_block *next;
    size_t size;
    max_align_t bytes[];
};

static void *add_block(struct weft_run *run, struct run_block **blocks, size_t size)
{
    struct run_block *block = size < SIZE_MAX / 2 ? calloc(1, sizeof *block + size) : NULL;
    if (!block) {
        run_out_of_memory(run);
        return NULL;
    }
    block->next = *blocks;
    block->size = size;
    *blocks = block;
    return block->bytes;
}

static void free_blocks(struct run_block **blocks)
{
    while (*blocks) {
        struct run_block *block = *blocks;
        *blocks = block->next;
        free(block);
    }
}

void *run_alloc(struct weft_run *run, size_t size)
{
    return add_block(run, &run->blocks, size);
}

void *run_alloc_for_plan(struct weft_run *run, size_t size)
{
    return add_block(run, &run->plan_blocks, size);
}

void run_forget_plan(struct weft_run *run)
{
    free_blocks(&run->plan_blocks);
}

bool run_plan_holds(const struct weft_run *run, const void *address)
{
    for (const struct run_block *block = run->plan_blocks; block; block = block->next)
        if ((uintptr_t)address - (uintptr_t)block->bytes < block->size)
            return true;
    return false;
}

char *run_copy(struct weft_run *run, const char *text)
{
    const size_t size = strlen(text) + 1;
    char *copy = run_alloc(run, size);
    return copy ? memcpy(copy, text, size) : NULL;
}

bool run_fail(struct weft_run *run, enum weft_status status, const char *format, ...)
{
    if (run->status != WEFT_OK)
        return false;
    run->status = status;
    if (run->place_file)
        message_add(&run->error, "%s:%zu: ", run->place_file, run->place_line);
    va_list arguments;
    va_start(arguments, format);
    message_add_list(&run->error, format, arguments);
    va_end(arguments);
    return false;
}

bool run_out_of_memory(struct weft_run *run)
{
    return run_fail(run, WEFT_NO_RESOURCES,
                    "the system has no more memory to give; free some, or make the run smaller");
}

void run_note(struct weft_run *run, const char *format, ...)
{
    struct message note = {0};
    va_list arguments;
    va_start(arguments, format);
    message_add_list(&note, format, arguments);
    va_end(arguments);

    if (run->note_count == MAX_NOTES)
        return;
    for (size_t i = 0; i < run->note_count; i++)
        if (strcmp(run->notes[i], note.text) == 0)
            return;
    const bool is_last = run->note_count == MAX_NOTES - 1;
    const char *text = is_last ? "further notes are left out" : run_copy(run, note.text);
    if (!text)
        return;
    run->notes[run->note_count++] = text;
    if (run->watcher.note && !run->options.quiet)
        run->watcher.note(run->watcher.context, text);
}

struct weft_run *weft_run_new(const struct weft_model *model)
{
    struct weft_run *run = calloc(1, sizeof *run);
    if (!run)
        return NULL;
    run->model = model;
    atomic_init(&run->interrupt, false);
    options_reset(&run->options);
    if (declaration_check(run))
        parameters_create(run);
    return run;
}

void weft_run_free(struct weft_run *run)
{
    if (!run)
        return;
    free_blocks(&run->blocks);
    free_blocks(&run->plan_blocks);
    free(run);
}

static bool accepts_input(struct weft_run *run, const char *name, const char *value)
{
    if (run->executed)
        return run_fail(run, WEFT_BAD_INPUT, "this run has already executed; make a new one");
    if (!name || !value)
        return run_fail(run, WEFT_BAD_INPUT, "%s: got NULL; give a text", name ? name : "a name");
    return run->status == WEFT_OK;
}

enum weft_status weft_run_set(struct weft_run *run, const char *name, const char *value)
{
    if (accepts_input(run, name, value))
        parameters_set(run, name, value);
    return run->status;
}

enum weft_status weft_run_option(struct weft_run *run, const char *name, const char *value)
{
    if (accepts_input(run, name, value))
        options_set(run, name, value);
    return run->status;
}

enum weft_status weft_run_load(struct weft_run *run, const char *path)
{
    if (accepts_input(run, "the config's path", path))
        config_load(run, path);
    return run->status;
}

void weft_run_watch(struct weft_run *run, const struct weft_watcher *watcher)
{
    run->watcher = watcher ? *watcher : (struct weft_watcher){0};
}

void weft_run_interrupt(struct weft_run *run)
{
    atomic_store_explicit(&run->interrupt, true, memory_order_relaxed);
}

const struct weft_summary *weft_run_summary(const struct weft_run *run)
{
    return run->summary.stop_reason ? &run->summary : NULL;
}

const char *weft_run_error(const struct weft_run *run)
{
    return run->error.text;
}
