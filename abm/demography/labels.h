/* The words by which files name sexes and marital statuses, compared as same_name does. */
#ifndef ABM_DEMOGRAPHY_LABELS_H
#define ABM_DEMOGRAPHY_LABELS_H

#include "abm/demography/records.h"

/* These refuse a word that they do not know. */
enum record_sex label_sex(const struct source *source, uint32_t line, const char *word);
enum weft_marital label_marital(const struct source *source, uint32_t line, const char *word);

/* "3" or "3+" */
uint32_t label_parity(const struct source *source, uint32_t line, const char *word);

const char *marital_name(enum weft_marital marital);

#endif
