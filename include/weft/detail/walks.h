/* What the loops of agents.h are made of. Include that, not this. */
#ifndef WEFT_DETAIL_WALKS_H
#define WEFT_DETAIL_WALKS_H

#include <weft/agents.h>

struct weft_walk_ {
    struct weft_lp *here;
    const char *views;
    uint64_t limit;
    uint32_t next, count, stride;
    bool filters, in_body;
};

WEFT_API struct weft_walk_ weft_walk_agents_(struct weft_lp *here);
WEFT_API struct weft_walk_ weft_walk_neighbours_(struct weft_lp *here);
WEFT_API struct weft_walk_ weft_walk_shared_(struct weft_lp *here);
WEFT_API struct weft_agent *weft_next_agent_(struct weft_walk_ *walk);
WEFT_API struct weft_agent *weft_next_shared_(struct weft_walk_ *walk);
WEFT_API bool weft_view_is_open_(const struct weft_lp *here, uint32_t index);

static inline const void *weft_next_neighbour_(struct weft_walk_ *walk)
{
    while (walk->next < walk->count) {
        const uint32_t index = walk->next++;
        if (!walk->filters || weft_view_is_open_(walk->here, index))
            return walk->views + (size_t)index * walk->stride;
    }
    return NULL;
}

/* The innermost loop runs once, and only declares. A `break` leaves `in_body` set, which ends the
 * loop around it. NOLINTBEGIN(bugprone-macro-parentheses): a declaration cannot have any. */
#define WEFT_WALK_AS_(n, begin, next, type, declaration)                               \
    for (struct weft_walk_ weft_walk##n = (begin); !weft_walk##n.in_body;              \
         weft_walk##n.in_body = true)                                                  \
        for (type weft_item##n = NULL; !weft_walk##n.in_body &&                        \
                                       (weft_item##n = next(&weft_walk##n)) != NULL && \
                                       (weft_walk##n.in_body = true);)                 \
            for (declaration = WEFT_CONVERT_(weft_item##n); weft_walk##n.in_body;      \
                 weft_walk##n.in_body = false)
#define WEFT_WALK_AGENTS_(begin, next, name) \
    WEFT_WALK_(begin, next, struct weft_agent *, struct weft_agent *name)
/* NOLINTEND(bugprone-macro-parentheses) */
#define WEFT_WALK_NUMBERED_(n, ...) WEFT_WALK_AS_(n, __VA_ARGS__)
#define WEFT_WALK_(...) WEFT_WALK_NUMBERED_(__COUNTER__, __VA_ARGS__)

#endif
