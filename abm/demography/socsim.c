/* SOCSIM rate files. A block starts with a line such as "death 1 F single", and each row under it
 * has the age at which an interval ends, in years and months, and a value for each month. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "abm/demography/formats.h"
#include "abm/demography/labels.h"
#include "abm/demography/words.h"
#include "engine/input/number.h"

enum { MONTHS = 12 };

struct reader {
    struct records *records;
    enum content wanted;
    uint32_t block_line; /* 0 before the first */
    bool keeping;        /* the block is of the wanted event, and of group 1 */
    struct record row;   /* the block's last, or at first one that ends at age 0 */
};

struct word {
    char text[64]; /* longer than any that is valid */
};

static struct word copy_of(struct field field)
{
    struct word word;
    const bool fits = field.size < sizeof word.text;
    snprintf(word.text, sizeof word.text, "%.*s%s", fits ? (int)field.size : EXCERPT_BYTES,
             field.start, fits ? "" : "...");
    return word;
}

static bool names_event(struct field word)
{
    return word_is(word, "birth") || word_is(word, "death") || word_is(word, "marriage") ||
           word_is(word, "divorce") || word_is(word, "transit");
}

static bool is_comment(struct field word)
{
    return word.size == 0 || strchr("*#`", *word.start);
}

/* A row of a tidy table may start as a block does, but the next does not start with numbers. */
static bool starts_block(struct cursor line)
{
    char *at = line.at;
    if (!names_event(word_next(&at)) || !word_is_numeric(word_next(&at)))
        return false;
    struct field first;
    do {
        line = line_after(line);
        at = line.at;
        first = word_next(&at);
    } while (*line.at != '\0' && is_comment(first));
    return word_is_numeric(first) && word_is_numeric(word_next(&at));
}

static double take_number(const struct reader *reader, char **at, uint32_t line, bool is_last)
{
    const struct word word = copy_of(is_last ? word_next_number(at) : word_next(at));
    double value = 0;
    if (!number_parse(word.text, strchr(word.text, ',') ? MARK_COMMA : MARK_POINT, &value) ||
        (is_last && !is_comment(word_next(at))))
        source_reject(&reader->records->source, line,
                      "the row is not three numbers; write the years and months at which the "
                      "interval ends, and its monthly value");
    return value;
}

/* SOCSIM makes death certain at its greatest age with a probability of 1, or nearly. */
static double yearly_rate(const struct reader *reader, double monthly, uint32_t line)
{
    if (reader->wanted == CONTENT_FERTILITY)
        return monthly * MONTHS;
    if (monthly < 0 || monthly > 1)
        source_reject(&reader->records->source, line,
                      "%g is not a probability; give the chance of dying in a month, from 0 to 1",
                      monthly);
    return fmin(-MONTHS * log1p(-monthly), MAX_DEATH_RATE);
}

static void read_row(struct reader *reader, struct cursor line)
{
    const double years = take_number(reader, &line.at, line.line, false);
    const double months = take_number(reader, &line.at, line.line, false);
    const double monthly = take_number(reader, &line.at, line.line, true);
    struct record *row = &reader->row;
    const double end = (years * MONTHS + months) / MONTHS;
    if (end == 0 && row->age_to == 0)
        return;
    if (end <= row->age_to)
        source_reject(
            &reader->records->source, line.line,
            "the interval ends at age %g, but starts at %g; give upper bounds that ascend", end,
            row->age_to);
    row->age_from = row->age_to;
    row->age_to = end;
    row->value = yearly_rate(reader, monthly, line.line);
    row->line = line.line;
    reader->records->items[reader->records->count++] = *row;
}

static void end_block(struct reader *reader)
{
    struct records *records = reader->records;
    if (!reader->keeping)
        return;
    if (reader->row.age_to == 0)
        source_reject(&records->source, reader->block_line,
                      "the block has no rows; add them, or remove the line");
    if (reader->wanted != CONTENT_MORTALITY)
        return;
    if (reader->row.age_to < OLD_AGE)
        source_reject(&records->source, reader->row.line,
                      "the death rates end at age %g; add rows up to %d at least",
                      reader->row.age_to, OLD_AGE);
    records->items[records->count - 1].age_to = INFINITY;
}

static void begin_block(struct reader *reader, struct cursor line)
{
    const struct source *source = &reader->records->source;
    end_block(reader);
    reader->block_line = line.line;
    const bool births = reader->wanted == CONTENT_FERTILITY;
    reader->keeping = word_is(word_next(&line.at), births ? "birth" : "death");
    if (!reader->keeping)
        return;
    double group = 0;
    if (!number_parse(copy_of(word_next(&line.at)).text, MARK_POINT, &group))
        source_reject(source, line.line, "the block has no group; write it as in \"%s\"",
                      births ? "birth 1 F single 0" : "death 1 F single");
    reader->keeping = group == 1;
    if (!reader->keeping) {
        weft_setup_note(source->setup, "%s: only the rates of group 1 are used", source->path);
        return;
    }
    const enum record_sex sex = label_sex(source, line.line, copy_of(word_next(&line.at)).text);
    const enum weft_marital marital =
        label_marital(source, line.line, copy_of(word_next(&line.at)).text);
    const struct field parity = word_next(&line.at);
    reader->row = (struct record){
        .year_from = -INFINITY,
        .year_to = INFINITY,
        .sex = sex,
        .stratum = stratum_of(marital, is_comment(parity)
                                           ? 0
                                           : label_parity(source, line.line, copy_of(parity).text)),
    };
    if (sex == RECORD_BOTH)
        source_reject(source, line.line, "a block is for one sex; write F or M");
}

/* Text above the first block is a title. */
static void read_line(struct reader *reader, struct cursor line)
{
    char *at = line.at;
    const struct field first = word_next(&at);
    if (is_comment(first))
        return;
    if (names_event(first) || word_is(first, "duration_specific"))
        begin_block(reader, line);
    else if (reader->block_line > 0 && !word_is_numeric(first))
        source_reject(&reader->records->source, line.line,
                      "\"%s\" starts neither a block of rates nor a row; remove the line, or put * "
                      "in front of it",
                      excerpt_of(copy_of(first).text).text);
    else if (reader->keeping)
        read_row(reader, line);
}

bool socsim_records(const struct source *source, enum content wanted, struct records *records)
{
    struct cursor first = {source->text, 1};
    while (*first.at != '\0' && !starts_block(first))
        first = line_after(first);
    if (*first.at == '\0')
        return false;
    if (wanted != CONTENT_MORTALITY && wanted != CONTENT_FERTILITY)
        reject_content(source, first.line, "SOCSIM rates", wanted);

    *records = (struct records){.source = *source, .is_socsim = true};
    records->items = weft_setup_alloc(source->setup, source->lines * sizeof *records->items);
    struct reader reader = {.records = records, .wanted = wanted};
    for (struct cursor line = {source->text, 1}; *line.at != '\0'; line = line_after(line))
        read_line(&reader, line);
    end_block(&reader);
    if (records->count == 0)
        reject_content(source, first.line, "SOCSIM rates of other events or groups", wanted);
    return true;
}
