#include "abm/demography/records.h"

#include <math.h>
#include <string.h>

#include "abm/demography/formats.h"
#include "engine/input/path_list.h"

const char *sex_name(size_t sex)
{
    return sex == WEFT_MALE ? "males" : "females";
}

bool records_have(const struct records *records, enum weft_sex sex)
{
    for (size_t i = 0; i < records->count; i++)
        if (records->items[i].sex == RECORD_BOTH || records->items[i].sex == (enum record_sex)sex)
            return true;
    return false;
}

void reject_content(const struct source *source, uint32_t line, const char *found,
                    enum content wanted)
{
    static const char *const needs[] = {
        [CONTENT_MORTALITY] = "period death rates; give the HMD's Mx_1x1, its fltper_1x1 and "
                              "mltper_1x1, SOCSIM death rates or a tidy table",
        [CONTENT_FERTILITY] = "period birth rates by age; give the HFD's asfrRR, SOCSIM birth "
                              "rates or a tidy table",
        [CONTENT_OTHER_RATES] = "the rates that the model asks for; give a tidy table",
        [CONTENT_TRANSITIONS] = "transitions; give a tidy table with the columns from and to",
        [CONTENT_POPULATION] = "a population; give the HMD's Population or a tidy table",
    };
    source_reject(source, line, "this file holds %s, not %s", found, needs[wanted]);
}

static void check(const struct source *source, const struct record *record, const char *noun)
{
    if (record->value < 0)
        source_reject(source, record->line, "the %s %g is negative; give 0 or more", noun,
                      record->value);
    const double oldest = isinf(record->age_to) ? record->age_from : record->age_to;
    if (record->age_from < 0 || oldest > MAX_AGE)
        source_reject(source, record->line,
                      "the age %g is out of range; give years from 0 to %d, and leave age_to "
                      "empty for the open group",
                      record->age_from < 0 ? record->age_from : oldest, MAX_AGE);
}

static struct records *read_one(struct weft_setup *setup, const char *path,
                                const struct request *request)
{
    const struct source source = source_load(setup, path);
    struct records *records = weft_setup_alloc(setup, sizeof *records);
    if (!socsim_records(&source, request->content, records) &&
        !database_records(&source, request->content, records))
        *records = tidy_records(&source, request);
    for (size_t i = 0; i < records->count; i++)
        check(&source, &records->items[i],
              request->content == CONTENT_POPULATION ? "count" : "rate");
    return records;
}

static void add_file(struct files *files, struct records *records)
{
    for (enum weft_sex sex = WEFT_FEMALE; sex <= WEFT_MALE; sex++) {
        if (!records_have(records, sex))
            continue;
        if (files->of[sex])
            source_reject(&records->source, 0,
                          "this file covers %s, and so does %s; name one file for each sex, or "
                          "one for both",
                          sex_name(sex), files->of[sex]->source.path);
        files->of[sex] = records;
    }
}

struct files records_read(struct weft_setup *setup, const char *paths,
                          const struct request *request)
{
    struct path_list list = {.rest = paths};
    if (!path_list_is_several(list)) {
        struct records *records = read_one(setup, paths, request);
        return (struct files){{records, records}};
    }
    /* Each file has a sex and no two share one, so a list that passes has both. */
    struct files files = {0};
    while (path_list_next(&list)) {
        const size_t size = strlen(list.path) + 1;
        const char *path = memcpy(weft_setup_alloc(setup, size), list.path, size);
        add_file(&files, read_one(setup, path, request));
    }
    return files;
}
