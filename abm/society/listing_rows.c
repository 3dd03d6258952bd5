#include "abm/society/listing_rows.h"

#include <string.h>

#include "abm/demography/labels.h"
#include "abm/society/kin.h"
#include "abm/society/profile.h"
#include "abm/society/tables.h"
#include "abm/topology/names.h"
#include "engine/input/source.h"

static const uint64_t GAPS_STREAM = UINT64_C(0x6c697374696e6703);

static struct excerpt quote(const struct rows_read *rows, size_t row, size_t column)
{
    return excerpt_of(weft_input_text(rows->table, row, column));
}

static void read_id(struct rows_read *rows, uint32_t row)
{
    const bool has_ids = weft_input_has(rows->table, COLUMN_ID);
    const char *name =
        has_ids ? weft_input_text(rows->table, row, COLUMN_ID) : number_name(rows->setup, row + 1);
    const bool is_missing = has_ids && cell_is_blank(rows->table, row, COLUMN_ID);
    if (is_missing || names_add(rows->ids, name) != row)
        weft_input_reject(
            rows->table, row, "the id \"%s\" is %s; give each person one of their own",
            excerpt_of(name).text, is_missing ? "a missing value" : "on an earlier row too");
}

/* A whole number stands for any time in that year of age, or of the calendar. */
static double read_birth(const struct rows_read *rows, uint32_t row, struct weft_random *random)
{
    const double start = rows->setup->start, part = weft_uniform(random);
    const bool by_age =
        weft_input_has(rows->table, COLUMN_AGE) && cell_is_blank(rows->table, row, COLUMN_BORN);
    if (by_age) {
        const double age = cell_number(rows->table, row, COLUMN_AGE, "age", 0, MAX_AGE);
        return start - fmax(age == floor(age) ? age + part : age, 1e-6);
    }
    const double born = weft_input_number(rows->table, row, COLUMN_BORN);
    if (born >= start || (born < start - MAX_AGE && !row_has_left(rows->table, row)))
        weft_input_reject(rows->table, row,
                          "born is %.10g; give a year in the %d before the start, which is %g",
                          born, MAX_AGE, start);
    return fmin(born == floor(born) ? born + part : born, start - 1e-6);
}

static void read_person(struct rows_read *rows, uint32_t row, const struct profile *profile,
                        struct weft_random *random)
{
    const struct weft_input *table = rows->table;
    struct weft_person *person = &rows->persons[row];
    const enum record_sex sex = cell_sex(table, row, COLUMN_SEX);
    if (sex == RECORD_BOTH)
        weft_input_reject(table, row, "the sex is \"%s\"; write female or male",
                          quote(rows, row, COLUMN_SEX).text);
    read_id(rows, row);
    person->id = row + 1;
    person->sex = (uint8_t)sex;
    person->born = read_birth(rows, row, random);
    person->last_birth = -INFINITY;
    const struct stage *stage = profile_at(profile, person->sex, rows->setup->start - person->born);
    person->economic = profile_pick(random, stage->economic, OCCUPATIONS, 1);
    if (!cell_is_blank(table, row, COLUMN_ECONOMIC))
        person->economic = (uint8_t)label_word(table, row, COLUMN_ECONOMIC, "economic status",
                                               economic_words, OCCUPATIONS);
    if (!cell_is_blank(table, row, COLUMN_MARITAL))
        person->marital = (uint8_t)cell_marital(table, row, COLUMN_MARITAL);
}

/* Many files write 0 for nobody. */
static bool names_nobody(const struct rows_read *rows, uint32_t row, size_t column)
{
    const char *name = weft_input_text(rows->table, row, column);
    return cell_is_blank(rows->table, row, column) ||
           (strcmp(name, "0") == 0 && names_find(rows->ids, name) == WEFT_NOWHERE);
}

/* A parent without a row still shows who are siblings. */
static uint32_t read_parent(struct rows_read *rows, uint32_t row, enum weft_sex sex)
{
    const size_t column = sex == WEFT_FEMALE ? COLUMN_MOTHER : COLUMN_FATHER;
    if (names_nobody(rows, row, column))
        return 0;
    const uint32_t place = names_add(rows->ids, weft_input_text(rows->table, row, column));
    if (place >= rows->count)
        return place + 1;
    struct weft_person *parent = &rows->persons[place];
    const double born = rows->persons[row].born;
    if (parent->sex != sex || parent->born >= born)
        weft_input_reject(rows->table, row, "the %s \"%s\" is %s; check the ids",
                          sex == WEFT_FEMALE ? "mother" : "father", quote(rows, row, column).text,
                          parent->sex != sex ? sex_words[parent->sex] : "not older than the child");
    count_child(parent, born);
    return parent->id;
}

static const char *fault_of_union(const struct rows_read *rows, uint32_t row, uint32_t other)
{
    if (other >= rows->count)
        return "is nobody's id; check it, or leave the cell empty";
    if (rows->homes[other] != rows->homes[row])
        return "is not in this family; list partners together, or leave the cell empty";
    const struct weft_person *a = &rows->persons[row], *b = &rows->persons[other];
    if (a->sex == b->sex)
        return "is of the same sex, and the model has rates only for unions of a woman and a man; "
               "list the two as single";
    if ((a->partner && a->partner != b->id) || (b->partner && b->partner != a->id))
        return "is at odds with another row; give each person one partner at most";
    return NULL;
}

static void read_partner(struct rows_read *rows, uint32_t row)
{
    if (rows->homes[row] == NO_FAMILY || names_nobody(rows, row, COLUMN_PARTNER))
        return;
    const uint32_t other = names_find(rows->ids, weft_input_text(rows->table, row, COLUMN_PARTNER));
    const char *fault = fault_of_union(rows, row, other);
    if (fault)
        weft_input_reject(rows->table, row, "the partner \"%s\" %s",
                          quote(rows, row, COLUMN_PARTNER).text, fault);
    rows->persons[row].partner = other + 1;
    rows->persons[other].partner = row + 1;
}

/* Those who are in a union and name nobody are paired within their family, in the order of rows. */
static void pair_the_rest(struct rows_read *rows)
{
    uint32_t *waiting =
        weft_setup_alloc(rows->setup, rows->count * sizeof *waiting); /* by family */
    uint32_t *behind = weft_setup_alloc(rows->setup, rows->count * sizeof *behind);
    for (uint32_t row = 0; row < rows->count; row++) {
        struct weft_person *person = &rows->persons[row];
        if (rows->homes[row] == NO_FAMILY || person->partner || !is_partnered(person->marital))
            continue;
        uint32_t *link = &waiting[rows->homes[row]];
        while (*link && (rows->persons[*link - 1].sex == person->sex ||
                         rows->persons[*link - 1].marital != person->marital))
            link = &behind[*link - 1];
        if (!*link) {
            *link = person->id;
            continue;
        }
        person->partner = *link;
        rows->persons[*link - 1].partner = person->id;
        *link = behind[*link - 1];
    }
}

static void settle_status(struct rows_read *rows, uint32_t row)
{
    struct weft_person *person = &rows->persons[row];
    if (!person->partner) {
        if (rows->homes[row] != NO_FAMILY && is_partnered(person->marital))
            weft_input_reject(rows->table, row,
                              "the person is %s but has no partner in the family; add the partner, "
                              "or write single, divorced or widowed",
                              marital_name(person->marital));
        return;
    }
    const uint32_t other = person->partner - 1;
    const bool is_told = !cell_is_blank(rows->table, row, COLUMN_MARITAL);
    const bool is_other_told = !cell_is_blank(rows->table, other, COLUMN_MARITAL);
    if (!is_told)
        person->marital = is_other_told ? rows->persons[other].marital : WEFT_MARRIED;
    else if (!is_partnered(person->marital) ||
             (is_other_told && rows->persons[other].marital != person->marital))
        weft_input_reject(rows->table, row,
                          "the person is %s, which does not fit the partner; write married for "
                          "both, or cohabiting for both",
                          marital_name(person->marital));
}

static uint8_t read_parity(const struct weft_input *table, uint32_t row)
{
    const double parity = cell_number(table, row, COLUMN_PARITY, "parity", 0, UINT8_MAX);
    if (parity != floor(parity))
        weft_input_reject(table, row, "parity is %g; give a whole number of children", parity);
    return (uint8_t)parity;
}

static void complete(struct rows_read *rows, uint32_t row)
{
    struct weft_person *person = &rows->persons[row];
    const uint32_t parents[] = {person->mother, person->father};
    for (size_t i = 0; i < SEXES; i++)
        if (parents[i] - 1 < rows->count)
            kin_adopt(person, &rows->persons[parents[i] - 1]);
    if (!cell_is_blank(rows->table, row, COLUMN_PARITY))
        person->parity = read_parity(rows->table, row);
    settle_status(rows, row);
}

void rows_read_persons(struct rows_read *rows, const struct profile *profile)
{
    struct weft_random random = weft_random_stream(rows->setup->seed ^ GAPS_STREAM, 0);
    rows->persons = weft_setup_alloc(rows->setup, rows->count * sizeof *rows->persons);
    rows->ids = names_new(rows->setup);
    for (uint32_t row = 0; row < rows->count; row++)
        read_person(rows, row, profile, &random);
    for (uint32_t row = 0; row < rows->count; row++) {
        rows->persons[row].mother = read_parent(rows, row, WEFT_FEMALE);
        rows->persons[row].father = read_parent(rows, row, WEFT_MALE);
        read_partner(rows, row);
    }
    pair_the_rest(rows);
    for (uint32_t row = 0; row < rows->count; row++)
        complete(rows, row);
}
