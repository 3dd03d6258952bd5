/* Households: who lives with whom, and how families split and merge within a region.
 *
 * An event opens a family before it changes anything in it, and closes it afterwards. A function
 * that changes the size moves the record, so it takes the address of the pointer, and pointers to
 * the persons dangle. */
#ifndef ABM_SOCIETY_FAMILY_H
#define ABM_SOCIETY_FAMILY_H

#include "abm/society/society.h"

static inline struct weft_family *family_of(struct weft_agent *agent)
{
    return weft_agent_data(agent);
}

/* NULL if that person is not a member. */
static inline struct weft_person *family_find(struct weft_family *family, uint32_t id)
{
    for (uint32_t i = 0; id && i < family->size; i++)
        if (family->persons[i].id == id)
            return &family->persons[i];
    return NULL;
}

/* The oldest of at least one. */
const struct weft_person *family_head(const struct weft_person *persons, uint32_t size);

/* It is open, and its persons are all zeros. */
struct weft_agent *family_new(struct weft_lp *here, uint32_t size);

struct weft_family *family_open(struct weft_lp *here, struct weft_agent *agent);

/* An empty family is removed, and children who are left alone go to a guardian. */
void family_close(struct weft_lp *here, struct weft_agent *agent);

struct weft_person *family_add(struct weft_agent **agent, const struct weft_person *person);
void family_drop(struct weft_agent **agent, struct weft_person *person);

/* Marks those who would leave with `person`: their descendants in the family, with their partners.
 * A child of `stayer`, who may be NULL, leaves only with a partner. Without a `stayer`, nor are
 * minors left on their own. Returns whether that is everyone. */
bool family_mark(struct weft_family *family, struct weft_person *person,
                 const struct weft_person *stayer, double now);

/* Moves those who are marked, with their share of the savings, and closes `from`. */
void family_transfer(struct weft_lp *here, struct weft_agent *from, struct weft_agent **to);

/* Those who are marked become a family of their own. It closes both. */
void family_split(struct weft_lp *here, struct weft_agent *from);

#endif
