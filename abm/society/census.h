/* The yearly census. It counts every person and cent, and fails the run unless they agree with the
 * books and all unions are mutual. */
#ifndef ABM_SOCIETY_CENSUS_H
#define ABM_SOCIETY_CENSUS_H

#include <weft/results.h>

extern const struct weft_census society_census;

#endif
