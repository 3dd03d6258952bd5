#include "engine/run/message.h"

#include <stdio.h>
#include <string.h>

void message_add_list(struct message *message, const char *format, va_list arguments)
{
    char *end = message->text + message->length;
    if (vsnprintf(end, sizeof message->text - message->length, format, arguments) < 0)
        *end = '\0';
    message->length += strlen(end);
}

void message_add(struct message *message, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    message_add_list(message, format, arguments);
    va_end(arguments);
}
