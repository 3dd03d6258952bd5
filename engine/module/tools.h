/* Running the compiler, objcopy and addr2line. No shell is involved. For any thread. */
#ifndef ENGINE_MODULE_TOOLS_H
#define ENGINE_MODULE_TOOLS_H

#include <sys/types.h>

#include "engine/module/files.h"
#include "engine/module/words.h"

/* Adds the command in the environment variable, which may have several words, or else `usual`. */
void tool_command(const char *variable, const char *usual, struct words *command);

/* The program that this name would start, or an empty path. */
struct path tool_find(const char *name);

/* Starts the command and frees it. What it prints goes to standard error, or else nowhere. The
 * result is -1, with errno set, if it cannot start. */
pid_t tool_start(struct words *command, bool is_heard);

/* The same, with its standard output on this descriptor, and its errors nowhere. */
pid_t tool_start_into(struct words *command, int output);

/* Waits for it to end. */
bool tool_succeeds(pid_t process);

/* From now on no tool starts, and waiting for one ends it with all that it has started. Signals
 * from the terminal do not reach tools, so a handler has to call this. */
void tools_interrupt(void);

/* Adds the files that a compiler has listed for -MD, but not those under `except`. False if the
 * list cannot be read. */
bool tool_read_inputs(const char *list, const char *except, struct words *inputs);

#endif
