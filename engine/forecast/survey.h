/* Watches a sequential run for --critical-path: it times the work, notes what each event depends
 * on, and leaves a forecast in the outcome. Time that it is not told about is serial. A world has a
 * survey from its first event on, and only with that option. For the leader. */
#ifndef ENGINE_FORECAST_SURVEY_H
#define ENGINE_FORECAST_SURVEY_H

#include "engine/kernel/world.h"

/* It lasts as long as the world. */
struct survey *survey_new(struct world *world);

/* When the run has come to its end without a failure. */
void survey_conclude(struct survey *survey);

/* Around the events between two samples. */
void survey_begin_stretch(struct survey *survey);
void survey_end_stretch(struct survey *survey);

/* As worker_handle. */
void survey_handle(struct survey *survey, struct lp *lp, const struct event *event);

/* After the event's rows have been written. */
void survey_note_writing(struct survey *survey);

/* What the running event does. */
void survey_note_visit(struct survey *survey, uint32_t host);
void survey_note_alone(struct survey *survey);

/* Around a job of world_each or of a crew. It either reports its units, or is taken to divide
 * evenly into `parts`, which is otherwise 0. */
void survey_begin_job(struct survey *survey);
void survey_end_unit(struct survey *survey);
void survey_end_job(struct survey *survey, uint32_t parts);

#endif
