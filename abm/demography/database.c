/* Telling apart the files of the Human Mortality Database and the Human Fertility Database. Rates,
 * populations, deaths and exposures have the same columns, so only the title shows which is
 * which. */
#include <string.h>

#include "abm/demography/database.h"
#include "abm/demography/formats.h"
#include "abm/demography/heading.h"

static bool titled(const struct heading *heading, const char *words)
{
    return strstr(heading->title, words) != NULL;
}

/* What the file holds, if that is of no use to any model. */
static const char *unusable(const struct heading *heading)
{
    if (titled(heading, "exposuretorisk") || heading_names(heading, "exposure"))
        return "exposures";
    if (titled(heading, "deathsperiod") || titled(heading, "deathslexis") ||
        titled(heading, "deaths1x") || titled(heading, "deaths5x"))
        return "counts of deaths";
    if (titled(heading, "livebirths"))
        return "counts of births";
    if (titled(heading, "cohort1x") || titled(heading, "cohort5x") ||
        heading_names(heading, "cohort"))
        return "a table by cohort";
    return NULL;
}

/* The name of a country may have "Total" in it, but comes first. */
static enum record_sex life_table_sex(const struct source *source, const struct heading *heading)
{
    const char *rest = strstr(heading->title, "lifetable");
    rest = rest ? rest : heading->title;
    if (strstr(rest, "female"))
        return RECORD_FEMALE;
    if (strstr(rest, "male"))
        return RECORD_MALE;
    if (!strstr(rest, "total") && !strstr(rest, "bothsexes"))
        source_reject(source, heading->header.line,
                      "the life table does not say its sex; put Females, Males or Total in a title "
                      "above the header, or add a column sex");
    return RECORD_BOTH;
}

enum layout { LAYOUT_OTHER, LAYOUT_BY_SEX, LAYOUT_LIFE_TABLE, LAYOUT_ASFR, LAYOUT_BY_PARITY };

static enum layout layout_of(const struct heading *heading)
{
    if (!heading_names(heading, "age") || heading_names(heading, "sex") ||
        heading_names(heading, "gender"))
        return LAYOUT_OTHER;
    if (heading_names(heading, "female") && heading_names(heading, "male"))
        return LAYOUT_BY_SEX;
    if (heading_names(heading, "mx") && heading_names(heading, "qx") &&
        heading_names(heading, "ax"))
        return LAYOUT_LIFE_TABLE;
    if (heading_names(heading, "m1x"))
        return LAYOUT_BY_PARITY;
    return heading_names(heading, "asfr") ? LAYOUT_ASFR : LAYOUT_OTHER;
}

/* Columns by sex without a title are taken to be what the model asks for. */
static void check_content(const struct source *source, const struct heading *heading,
                          enum layout layout, enum content wanted)
{
    const char *found = layout == LAYOUT_LIFE_TABLE ? "a life table" : "birth rates";
    bool fits = wanted == (layout == LAYOUT_LIFE_TABLE ? CONTENT_MORTALITY : CONTENT_FERTILITY);
    if (layout == LAYOUT_BY_SEX && titled(heading, "populationsize")) {
        found = "a population";
        fits = wanted == CONTENT_POPULATION;
    } else if (layout == LAYOUT_BY_SEX && titled(heading, "deathrates")) {
        found = "death rates";
        fits = wanted == CONTENT_MORTALITY;
    } else if (layout == LAYOUT_BY_SEX) {
        found = "a column for each sex";
        fits = wanted != CONTENT_FERTILITY && wanted != CONTENT_TRANSITIONS;
    }
    if (!fits)
        reject_content(source, heading->header.line, found, wanted);
}

bool database_records(const struct source *source, enum content wanted, struct records *records)
{
    struct heading heading;
    if (!heading_find(source, &heading))
        return false;
    const enum layout layout = layout_of(&heading);
    const bool is_original = titled(&heading, "lastmodified");
    /* A user's own table may have a cohort or an exposure beside its year and its rate. */
    const char *found = unusable(&heading);
    if (found && (is_original || layout == LAYOUT_BY_SEX || !heading_names(&heading, "year")))
        reject_content(source, heading.header.line, found, wanted);
    if (layout == LAYOUT_OTHER) {
        if (is_original)
            heading_separate(source, &heading);
        return false;
    }
    check_content(source, &heading, layout, wanted);
    heading_separate(source, &heading);

    if (layout == LAYOUT_BY_SEX)
        *records = hmd_by_sex(source, wanted);
    else if (layout == LAYOUT_LIFE_TABLE)
        *records = hmd_life_table(source, life_table_sex(source, &heading));
    else if (layout == LAYOUT_BY_PARITY)
        *records = hfd_by_parity(source);
    else
        *records = hfd_rates(source, heading_names(&heading, "asfr1"));
    return true;
}
