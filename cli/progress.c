#include "cli/progress.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "cli/print.h"
#include "engine/run/run.h"

/* A run shorter than this shows no bar, and an estimate made sooner would be noise. */
static const double first_drawing = 0.25;

static int terminal_width(void)
{
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

static bool in_background(void)
{
    const pid_t foreground = tcgetpgrp(STDERR_FILENO);
    return foreground > 0 && foreground != getpgrp();
}

static void add_bar(struct message *line, const struct weft_progress *progress, int cells)
{
    const double span = progress->until - progress->start;
    const double done = span > 0 ? fmin(fmax((progress->now - progress->start) / span, 0), 1) : 1;
    message_add(line, "[");
    for (int i = 0; i < cells; i++)
        message_add(line, i < (int)(done * cells) ? "#" : "-");
    message_add(line, "] %2d%%  ", (int)(done * 100));
    if (done > 0) {
        const double left = ceil(progress->seconds * (1 - done) / done);
        if (left < 60)
            message_add(line, "%.0f s left  ", left);
        else
            message_add(line, "%s left  ", figure_of_seconds(left).text);
    }
}

static bool can_draw(void)
{
    const char *terminal = getenv("TERM");
    return isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
}

/* The most useful parts come first, because a narrow terminal cuts the rest. */
static void show(struct progress_bar *bar, const struct weft_progress *progress, const char *rest)
{
    if (progress->seconds < first_drawing || in_background())
        return;
    const int width = terminal_width();
    struct message line = {0};
    if (isfinite(progress->until))
        add_bar(&line, progress, width / 4);
    else
        message_add(&line, "%s so far  ", figure_of_seconds(progress->seconds).text);
    message_add(&line, "%s", rest);
    fprintf(stderr, "\r%.*s\033[K", width - 1, line.text);
    bar->drawn = true;
}

static void draw(void *context, const struct weft_progress *progress)
{
    if (progress->seconds <= 0)
        return;
    struct message rest = {0};
    const struct weft_run *run = ((const struct progress_bar *)context)->run;
    const bool is_stepped = run && run->is_stepped;
    message_add(&rest, is_stepped ? "tick %.*f  %s agent-steps/s" : "time %.*f  %s events/s",
                fabs(progress->now) < 1e4 && !is_stepped ? 2 : 0, progress->now,
                figure_of_rate((double)progress->events / progress->seconds).text);
    show(context, progress, rest.text);
}

void progress_draw(struct progress_bar *bar, double share, double seconds, const char *text)
{
    if (can_draw())
        show(bar, &(struct weft_progress){.now = share, .until = 1, .seconds = seconds}, text);
}

void progress_erase(struct progress_bar *bar)
{
    if (bar->drawn)
        fputs("\r\033[K", stderr);
    bar->drawn = false;
}

static void print_note(void *context, const char *text)
{
    progress_erase(context);
    fprintf(stderr, "Note: %s\n", text);
}

struct weft_watcher progress_watcher(struct progress_bar *bar)
{
    return (struct weft_watcher){print_note, can_draw() ? draw : NULL, bar};
}
