/* A model's own tables and grids, tidy and wide demographic tables, and those of the demographic
 * model. The name of the first file picks the reader. */
#include <math.h>
#include <string.h>

#include "abm/society/factors.h"
#include "abm/society/listing.h"
#include "abm/society/profile.h"
#include "abm/society/routes.h"
#include "engine/input/encoding.h"
#include "tests/fuzz/rates.h"

static void read_table(struct weft_setup *setup, const struct input *input)
{
    enum { TOWN, PEOPLE, SHARE };
    const struct weft_input *table =
        weft_input_read(setup, input->files->path, "town|name,people|population,share?");
    MUST(weft_input_rows(table) > 0);
    for (size_t row = 0; row < weft_input_rows(table); row++) {
        MUST(!encoding_find_bad_utf8(weft_input_text(table, row, TOWN)));
        MUST(isfinite(weft_input_number(table, row, PEOPLE)));
        MUST(!weft_input_has(table, SHARE) || isfinite(weft_input_number(table, row, SHARE)));
    }
}

static void read_grid(struct weft_setup *setup, const struct input *input)
{
    const struct weft_grid grid = weft_input_grid(setup, input->files->path, -1, 1000);
    MUST(grid.width > 0 && grid.height > 0);
    for (size_t i = 0; i < (size_t)grid.width * grid.height; i++)
        MUST(grid.values[i] >= -1 && grid.values[i] <= 1000);
}

static void check_roll(const struct roll *roll, uint32_t regions)
{
    uint32_t persons = 0;
    for (uint32_t i = 0; i < roll->family_count; i++) {
        const struct roll_entry *family = &roll->families[i];
        MUST(family->first == persons && family->size > 0 && family->region < regions);
        persons += family->size;
    }
    MUST(persons == roll->person_count);
    for (uint32_t i = 0; i < persons; i++)
        MUST(roll->persons[i].born < FUZZ_START &&
             is_partnered(roll->persons[i].marital) == (roll->persons[i].partner != 0));
}

/* The whole of weft_setup_demography would take a hundred times as long. */
static void read_listing(struct weft_setup *setup, const struct input *input)
{
    static struct profile profile;
    ((struct weft_demography *)setup->params)->people = input->files->path;
    struct atlas atlas = atlas_open(setup);
    const struct listing_file file = listing_open(&atlas);
    atlas_close(&atlas, 2);
    const struct society society = {.profile = &profile};
    check_roll(&listing_new(&atlas, &file, &society)->roll, atlas.regions);
}

static void read_routes(struct weft_setup *setup, const struct input *input)
{
    ((struct weft_demography *)setup->params)->migration_rates = input->files->path;
    struct atlas atlas = atlas_open(setup);
    const struct weft_input *table = routes_open(&atlas);
    atlas_close(&atlas, 2);
    const struct district *districts =
        weft_setup_alloc(setup, (atlas.regions + 1) * sizeof *districts);
    MUST(routes_rate(routes_new(&atlas, table, districts), ROUTE_WITHIN, 0, FUZZ_START) >= 0);
}

static void read_factors(struct weft_setup *setup, const struct input *input)
{
    ((struct weft_demography *)setup->params)->factors = input->files->path;
    MUST(factors_expect(factors_read(setup), WEFT_BIRTH, WEFT_FEMALE, 0.5) >= 0);
}

void fuzz(const struct input *input)
{
    static const struct {
        const char *name;
        setup_reader *reader;
    } readers[] = {{"towns", read_table},
                   {"grid", read_grid},
                   {"people", read_listing},
                   {"routes", read_routes},
                   {"factors", read_factors}};
    setup_reader *reader = read_rates;
    for (size_t i = 0; i < sizeof readers / sizeof *readers; i++)
        if (strcmp(input->files->name, readers[i].name) == 0)
            reader = readers[i].reader;
    read_in_setup(input, reader);
}
