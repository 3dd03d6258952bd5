#include "tests/input/probe.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static probe_action *current_action;
static const char *current_path;

static void setup(struct weft_setup *setup)
{
    setup->start = PROBE_START;
    setup->duration = PROBE_UNTIL - PROBE_START;
    current_action(setup, current_path);
}

static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    weft_fail(lp, "an event of type %u, though none was sent", event->type);
}

static void keep_note(void *context, const char *text)
{
    struct probe *probe = context;
    probe->notes++;
    snprintf(probe->note, sizeof probe->note, "%s", text);
}

struct probe probe_path(probe_action *action, const char *path)
{
    static const struct weft_model model = {.name = "probe", .setup = setup, .handle = handle};
    struct probe probe = {0};
    current_action = action;
    current_path = path;
    struct weft_run *run = weft_run_new(&model);
    cr_assert_not_null(run);
    weft_run_option(run, "sync", "sequential");
    weft_run_watch(run, &(struct weft_watcher){.note = keep_note, .context = &probe});
    probe.status = weft_run_execute(run);
    if (probe.status != WEFT_OK)
        snprintf(probe.error, sizeof probe.error, "%s", weft_run_error(run));
    weft_run_free(run);
    current_path = NULL;
    return probe;
}

static void shorten_path(char *message, const char *path)
{
    static const char name[4] = {'F', 'I', 'L', 'E'};
    const size_t size = strlen(path);
    if (strncmp(message, path, size) != 0)
        return;
    memcpy(message, name, sizeof name);
    memmove(message + sizeof name, message + size, strlen(message + size) + 1);
}

struct probe probe_bytes(probe_action *action, const void *bytes, size_t size)
{
    const int file = memfd_create("table", 0);
    cr_assert_eq(write(file, bytes, size), (ssize_t)size);
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    struct probe probe = probe_path(action, path);
    close(file);
    shorten_path(probe.error, path);
    shorten_path(probe.note, path);
    return probe;
}

struct probe probe_text(probe_action *action, const char *text)
{
    return probe_bytes(action, text, strlen(text));
}

void probe_accepts(probe_action *action, const char *text)
{
    const struct probe probe = probe_text(action, text);
    cr_assert_eq(probe.status, WEFT_OK, "%s, for:\n%.300s", probe.error, text);
    cr_assert_eq(probe.notes, 0, "%s, for:\n%.300s", probe.note, text);
}

void probe_assert_refusal(const struct probe *probe, const char *message)
{
    cr_assert_eq(probe->status, WEFT_BAD_INPUT, "status %d in place of: %s", probe->status,
                 message);
    cr_assert(strncmp(probe->error, message, strlen(message)) == 0, "got: %s\nnot: %s",
              probe->error, message);
    cr_assert(strstr(probe->error, "; ") && !strchr(probe->error, '\n'), "%s", probe->error);
}

void probe_refuses(probe_action *action, const char *text, const char *message)
{
    const struct probe probe = probe_text(action, text);
    probe_assert_refusal(&probe, message);
}
