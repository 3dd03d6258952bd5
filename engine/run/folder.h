/* The folder that a run writes to.
 *
 * It has a run.json only once the run has ended and its tables are closed. Until then the record
 * is called run.json.unfinished. Either lists the run's tables, and only what is listed is ever
 * deleted or overwritten, and a report or frames that Weft wrote. On false the run has failed. */
#ifndef ENGINE_RUN_FOLDER_H
#define ENGINE_RUN_FOLDER_H

#include <stdbool.h>

#include <cjson/cJSON.h>

#include <weft/run.h>

#define RECORD_FILE "run.json"
#define UNFINISHED_RECORD_FILE RECORD_FILE ".unfinished"
#define SWEEP_FILE "sweep.json"
#define UNFINISHED_SWEEP_FILE SWEEP_FILE ".unfinished"
#define REPORT_FILE "report.html"
#define REPORT_MARK "<!DOCTYPE html>\n<!-- Written by Weft, which may replace it. -->\n"

struct folder {
    struct weft_run *run;
    const char *name;
    int descriptor; /* -1 if the run writes no files; locked against other runs while open */
};

/* Creates the folder if need be, and clears the way for the tables of `record`. A refusal leaves
 * what was there untouched. Call folder_close whatever the answer. */
bool folder_claim(struct folder *folder, struct weft_run *run, const cJSON *record);

/* Only creates and locks it, for a sweep. Call folder_close whatever the answer. */
bool folder_open(struct folder *folder, struct weft_run *run, const char *name);

/* Writes run.json, all at once. */
bool folder_finish(const struct folder *folder, const cJSON *record);

void folder_close(struct folder *folder);

/* Creates the folders above the last slash of a path that is not empty. False with errno. */
bool folder_make_parents(const char *path);

/* Whether anything has that name, be it a broken link. */
bool folder_has(int descriptor, const char *file);

/* False if a run, a sweep or a report is being written there. A file system that has no locks is
 * used without one. */
bool folder_lock(int descriptor);

/* Whether the folder has a REPORT_FILE that begins with REPORT_MARK. If it cannot tell, the answer
 * is false and errno is a shortage. */
bool folder_has_report(int descriptor);

/* Removes such a report. False, with errno, if one may still be there. */
bool folder_remove_report(int descriptor);

#endif
