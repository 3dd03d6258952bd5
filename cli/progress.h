/* Notes on standard error and, if that is a terminal, a progress bar. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <stdbool.h>

#include <weft/run.h>

/* Start from `{0}`. */
struct progress_bar {
    const struct weft_run *run; /* whose words it uses, or NULL */
    bool drawn;
};

struct weft_watcher progress_watcher(struct progress_bar *bar);

/* For other work than a run, of which `share` has been done in `seconds`. */
void progress_draw(struct progress_bar *bar, double share, double seconds, const char *text);

/* Leaves the line empty for whatever is printed next. */
void progress_erase(struct progress_bar *bar);

#endif
