/* What to tell a user who typed a name that does not exist. */
#ifndef ENGINE_RUN_SUGGEST_H
#define ENGINE_RUN_SUGGEST_H

#include <stddef.h>

#include "engine/run/message.h"

/* Start from `{.typed = name}`, with a `prefix` such as "--" if names are shown with one. */
struct suggestion {
    const char *typed;
    const char *prefix;
    size_t distance; /* of `nearest` */
    struct message nearest, all, advice;
};

/* Offers one of the names that do exist. */
void suggestion_offer(struct suggestion *suggestion, const char *name);

/* "did you mean X?" if an offer was close, or else a list of the offers. */
const char *suggestion_advice(struct suggestion *suggestion);

#endif
