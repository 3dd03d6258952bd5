/* A model with a map, whose texts and numbers are as awkward as they can be. */
#ifndef TESTS_REPORT_ODD_H
#define TESTS_REPORT_ODD_H

#include <weft/model.h>

#define MARKUP "</script><!--<script><img src=x onerror=\"document.title='ran'\">\\\u2028&amp;"

/* Agents wander on a grid or a `topology`, and each region counts their visits. The
 * maps are "visits" and "parity". `label` goes to a note and to the table "texts", and the run
 * fails with it at the time `fail`. The table "counts" has each region's count at the end. */
extern const struct weft_model odd_model;

#endif
