/* The words by which files name sexes and statuses, compared as same_name does. All but
 * marital_name belong in `setup`. */
#ifndef ABM_DEMOGRAPHY_LABELS_H
#define ABM_DEMOGRAPHY_LABELS_H

#include <weft/input.h>

#include "abm/demography/records.h"

/* These refuse a word that they do not know. */
enum record_sex label_sex(const struct source *source, uint32_t line, const char *word);
enum weft_marital label_marital(const struct source *source, uint32_t line, const char *word);

/* "3" or "3+" */
uint32_t label_parity(const struct source *source, uint32_t line, const char *word);

/* The position of the cell among `count` words. `what` names the column in a message. */
size_t label_word(const struct weft_input *input, size_t row, size_t column, const char *what,
                  const char *const *words, size_t count);

const char *marital_name(enum weft_marital marital);

#endif
