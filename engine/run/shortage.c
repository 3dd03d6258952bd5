#include "engine/run/shortage.h"

#include <errno.h>
#include <string.h>

const char *shortage_advice(int error, const char *otherwise)
{
    switch (error) {
    case ENOSPC:
    case EDQUOT:
        return "make room, or use another disk";
    case EFBIG:
        return "raise ulimit -f";
    case EIO:
        return "check the disk, or use another";
    case ENOMEM:
        return "free some memory, or raise ulimit -v";
    case EMFILE:
        return "raise ulimit -n";
    case ENFILE:
    case EAGAIN:
        return "end some other programs, or raise the limit";
    default:
        return otherwise;
    }
}

bool is_shortage(int error)
{
    return shortage_advice(error, NULL) != NULL;
}

void message_add_cause(struct message *why, int error, const char *otherwise)
{
    char cause[128];
    message_add(why, " (%s); %s", strerror_r(error, cause, sizeof cause),
                shortage_advice(error, otherwise));
    why->is_shortage |= is_shortage(error);
}

void message_add_no_memory(struct message *why)
{
    message_add(why, "the system has no more memory to give; free some");
    why->is_shortage = true;
}
