/* The value of --measure: names separated by commas, or "all", or "none". */
#ifndef ENGINE_RUN_MEASURE_LIST_H
#define ENGINE_RUN_MEASURE_LIST_H

#include <stdbool.h>

#include <weft/run.h>

/* Fails the run if the list names something that the model lacks. */
bool measure_list_check(struct weft_run *run, const char *list);

/* A NULL list stands for the model's usual set. */
bool measure_list_includes(const char *list, const struct weft_measure *measure);

#endif
