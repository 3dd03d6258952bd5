/* The words "MODEL name=value ... --option value ...", in any order. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include <stdbool.h>

#include <weft/run.h>

/* Makes a run with all of them applied, configs first so that the command line wins. It complains
 * if it returns anything but WEFT_OK. The caller frees `*run`, which may be NULL, either way.
 * `command` is for messages. */
enum weft_status arguments_to_run(const char *command, char *const *words, struct weft_run **run);

/* Takes a parameter or an option of the command line. On false the run has failed. */
typedef bool argument_taker(void *context, struct weft_run *run, bool is_option, const char *name,
                            const char *value);

/* The same, but only the configs are applied. The taker gets the rest. */
enum weft_status arguments_to_taker(const char *command, char *const *words, struct weft_run **run,
                                    argument_taker *taker, void *context);

#endif
