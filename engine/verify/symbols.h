/* Names for addresses in this process. Each returns false, and adds nothing, if it knows none. */
#ifndef ENGINE_VERIFY_SYMBOLS_H
#define ENGINE_VERIFY_SYMBOLS_H

#include <stdbool.h>

#include "engine/run/message.h"

/* The function, or the global or static variable, that holds the address. */
bool symbols_name(const void *address, struct message *name);

/* "shop.c:17, in handle", for the first return address in the same library as `landmark`. The line
 * needs addr2line and debug information. */
bool symbols_name_place(void *const *frames, int count, const void *landmark,
                        struct message *place);

#endif
