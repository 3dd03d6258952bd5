/* A line of text for the user, built in pieces. Start from `{0}`. What does not fit is dropped. */
#ifndef ENGINE_RUN_MESSAGE_H
#define ENGINE_RUN_MESSAGE_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#include <weft/api.h>

enum { MESSAGE_SIZE = 6144 }; /* the longest path, and a sentence about it */

struct message {
    size_t length;
    bool is_shortage; /* the system is at fault, and not the input: see shortage.h */
    char text[MESSAGE_SIZE];
};

WEFT_PRINTF(2) void message_add(struct message *message, const char *format, ...);
__attribute__((format(printf, 2, 0))) void message_add_list(struct message *message,
                                                            const char *format, va_list arguments);

#endif
