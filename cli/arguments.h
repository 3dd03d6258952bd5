/* The words "MODEL name=value ... --option value ...", in any order. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include <weft/run.h>

/* Makes a run with all of them applied, configs first so that the command line wins. It complains
 * if it returns anything but WEFT_OK. The caller frees `*run`, which may be NULL, either way.
 * `command` is for messages. */
enum weft_status arguments_to_run(const char *command, char *const *words, struct weft_run **run);

#endif
