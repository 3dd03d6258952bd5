/* Kinship, from the ids of parents and grandparents that each person carries. */
#ifndef ABM_SOCIETY_KIN_H
#define ABM_SOCIETY_KIN_H

#include "abm/society/society.h"

/* Notes the parent, and the parent's parents. */
void kin_adopt(struct weft_person *child, const struct weft_person *parent);

/* Whether the two have anyone in common among themselves, their parents and their grandparents.
 * That is so for ancestors, siblings, uncles, aunts and first cousins, of whole or half blood. */
bool kin_are_close(const struct weft_person *a, const struct weft_person *b);

#endif
