/* Ctrl-C and its kin, while a model compiles or a run executes. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

#include <stdbool.h>

#include <weft/run.h>

/* Between these two, the signals below end the compilers, so that the build fails and clears up.
 * False if one came. */
void signals_begin_compiling(void);
bool signals_end_compiling(void);

/* SIGINT, SIGTERM and SIGHUP interrupt the run from now on, and a second SIGINT ends the process.
 */
void signals_attach(struct weft_run *run);

/* Call it before the run is freed. Signals then do nothing, so the summary is still printed. */
void signals_detach(void);

#endif
