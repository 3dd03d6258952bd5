/* Ctrl-C and its kin, while a run executes. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

#include <weft/run.h>

/* SIGINT, SIGTERM and SIGHUP interrupt the run from now on, and a second SIGINT ends the process.
 */
void signals_attach(struct weft_run *run);

/* Call it before the run is freed. Signals then do nothing, so the summary is still printed. */
void signals_detach(void);

#endif
