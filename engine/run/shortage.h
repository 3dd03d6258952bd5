/* Telling a system that has run short, which is status 3, from bad input, which is status 2. */
#ifndef ENGINE_RUN_SHORTAGE_H
#define ENGINE_RUN_SHORTAGE_H

#include <weft/run.h>

#include "engine/run/message.h"

/* Whether this errno means a lack of memory, disk, descriptors or processes, or a failing disk. */
bool is_shortage(int error);

/* The way out of a shortage, or `otherwise` if the errno is none. */
const char *shortage_advice(int error, const char *otherwise);

/* Adds " (CAUSE); WAY OUT", and marks the message if it tells of a shortage. */
void message_add_cause(struct message *why, int error, const char *otherwise);

/* Adds that there is no memory, and marks the message. */
void message_add_no_memory(struct message *why);

static inline enum weft_status message_status(const struct message *why)
{
    return why->is_shortage ? WEFT_NO_RESOURCES : WEFT_BAD_INPUT;
}

#endif
