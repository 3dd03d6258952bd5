#include "abm/society/listing.h"

#include <stdlib.h>

#include "abm/society/listing_rows.h"
#include "abm/topology/names.h"
#include "engine/input/source.h"

enum { LARGEST_FAMILY = 1000 };

/* A family, by the order of first mention. */
struct household {
    uint32_t number, region, size;
    int64_t savings;
};

static struct names *name_families(struct weft_setup *setup, const struct weft_input *table)
{
    struct names *names = names_new(setup);
    for (size_t row = 0; row < weft_input_rows(table); row++) {
        if (row_has_left(table, row))
            continue;
        if (cell_is_blank(table, row, COLUMN_FAMILY))
            weft_input_reject(table, row,
                              "family is empty; give the same id to all who live together");
        names_add(names, weft_input_text(table, row, COLUMN_FAMILY));
    }
    if (names->count == 0)
        weft_input_reject(table, 0, "everyone has an exit; list someone who is still there");
    return names;
}

struct listing_file listing_open(struct atlas *atlas)
{
    const char *path = ((const struct weft_demography *)atlas->setup->params)->people;
    const struct weft_input *table = weft_input_read(atlas->setup, path, LISTING_COLUMNS);
    if (!weft_input_has(table, COLUMN_AGE) && !weft_input_has(table, COLUMN_BORN))
        weft_input_reject(table, 0, "there is no column age or born; add one of them");
    atlas_gather(atlas, table, COLUMN_REGION);
    return (struct listing_file){table, name_families(atlas->setup, table)};
}

/* Without a column of regions, the families are spread evenly over the open ones. */
static void deal(const struct atlas *atlas, struct household *households, uint32_t count)
{
    const uint64_t open = weft_topology_open_regions(atlas->topology);
    uint32_t next = 0;
    for (uint32_t region = 0, passed = 0; region < atlas->regions; region++) {
        passed += !weft_topology_is_blocked(atlas->topology, region);
        while (next < count && next * open < (uint64_t)passed * count)
            households[next++].region = region;
    }
}

static void join(const struct atlas *atlas, const struct weft_input *table, size_t row,
                 struct household *household)
{
    if (weft_input_has(table, COLUMN_REGION)) {
        const uint32_t region = atlas_region(atlas, table, row, COLUMN_REGION, false);
        if (household->size > 0 && household->region != region)
            weft_input_reject(table, row,
                              "family \"%s\" is in another region on an earlier row; give each "
                              "family its own id, and one region",
                              excerpt_of(weft_input_text(table, row, COLUMN_FAMILY)).text);
        household->region = region;
    }
    if (++household->size > LARGEST_FAMILY)
        weft_input_reject(table, row, "the family has over %d members; split it", LARGEST_FAMILY);
    if (!cell_is_blank(table, row, COLUMN_SAVINGS))
        household->savings =
            (household->savings < 0 ? 0 : household->savings) +
            llround(100 * cell_number(table, row, COLUMN_SAVINGS, "savings", 0, 1e10));
}

static int by_region(const void *left, const void *right)
{
    const struct household *a = left, *b = right;
    if (a->region != b->region)
        return a->region < b->region ? -1 : 1;
    return a->number < b->number ? -1 : 1;
}

/* Lays out the roll's families, and gives each row its place among them. */
static void house(const struct atlas *atlas, const struct names *names, struct rows_read *rows,
                  struct roll *roll)
{
    struct weft_setup *setup = atlas->setup;
    struct household *households = weft_setup_alloc(setup, names->count * sizeof *households);
    for (uint32_t i = 0; i < names->count; i++)
        households[i] = (struct household){.number = i, .savings = -1};
    deal(atlas, households, names->count);
    for (uint32_t row = 0; row < rows->count; row++) {
        rows->homes[row] = NO_FAMILY;
        if (row_has_left(rows->table, row))
            continue;
        rows->homes[row] = names_find(names, weft_input_text(rows->table, row, COLUMN_FAMILY));
        join(atlas, rows->table, row, &households[rows->homes[row]]);
    }
    qsort(households, names->count, sizeof *households, by_region);

    uint32_t *places = weft_setup_alloc(setup, names->count * sizeof *places);
    roll->family_count = names->count;
    roll->families = weft_setup_alloc(setup, names->count * sizeof *roll->families);
    for (uint32_t i = 0; i < names->count; i++) {
        places[households[i].number] = i;
        roll->families[i] = (struct roll_entry){.first = roll->person_count,
                                                .region = households[i].region,
                                                .savings = households[i].savings};
        roll->person_count += households[i].size;
    }
    for (uint32_t row = 0; row < rows->count; row++)
        if (rows->homes[row] != NO_FAMILY)
            rows->homes[row] = places[rows->homes[row]];
}

/* The one who left sends the money: a grown child, or the parent of a minor. */
static void fill_roll(struct weft_setup *setup, const struct rows_read *rows, struct roll *roll)
{
    roll->persons = weft_setup_alloc(setup, roll->person_count * sizeof *roll->persons);
    for (uint32_t row = 0; row < rows->count; row++) {
        const struct weft_person *person = &rows->persons[row];
        if (rows->homes[row] == NO_FAMILY)
            continue;
        struct roll_entry *entry = &roll->families[rows->homes[row]];
        roll->persons[entry->first + entry->size++] = *person;
        const uint32_t parents[] = {person->mother, person->father};
        for (size_t i = 0; i < SEXES; i++) {
            const uint32_t theirs =
                parents[i] - 1 < rows->count ? rows->homes[parents[i] - 1] : NO_FAMILY;
            if (theirs == NO_FAMILY)
                continue;
            if (is_grown(person, setup->start))
                roll_relate(roll, rows->homes[row], theirs);
            else
                roll_relate(roll, theirs, rows->homes[row]);
        }
    }
}

const struct listing *listing_new(const struct atlas *atlas, const struct listing_file *file,
                                  const struct society *society)
{
    struct weft_setup *setup = atlas->setup;
    struct listing *listing = weft_setup_alloc(setup, sizeof *listing);
    struct rows_read rows = {setup, file->table, .count = (uint32_t)weft_input_rows(file->table)};
    rows.homes = weft_setup_alloc(setup, rows.count * sizeof *rows.homes);
    house(atlas, file->families, &rows, &listing->roll);
    rows_read_persons(&rows, society->profile);
    fill_roll(setup, &rows, &listing->roll);

    listing->names = rows.ids->texts;
    listing->name_count = rows.ids->count;
    for (uint32_t i = 0; i < listing->name_count; i++) {
        uint64_t number = 0;
        if (whole_number(listing->names[i], &number) && number > listing->highest_number)
            listing->highest_number = number;
    }
    return listing;
}
