/* Sorting a herd by partition and bin, which is how turtles cross from one thread to another. The
 * sort is stable, so its result does not depend on how its work is split. For the leader. */
#ifndef ABM_STEPS_SORT_H
#define ABM_STEPS_SORT_H

#include "abm/steps/hand.h"

/* Drops the dead, and rebuilds the index. The born must have been taken in. */
void sort_herd(struct space *space, struct herd *herd);

#endif
