/* weft_setup_demography: from parameters and files to the plan of a run. */
#include "engine/run/setup.h"
#include "abm/society/assembly.h"
#include "abm/society/books.h"
#include "abm/society/cells.h"
#include "abm/society/census.h"
#include "abm/society/factors.h"
#include "abm/society/invented.h"
#include "abm/society/listing.h"
#include "abm/society/money.h"
#include "abm/society/profile.h"
#include "abm/society/routes.h"
#include "abm/society/schedules.h"
#include "abm/topology/names.h"
#include "engine/run/message.h"

enum { FAMILIES_IN_REGION = 500, FAMILIES_FOR_WORKPLACE = 100, MOST_FOR_AN_ADULT = 20 };
enum { TRIAL_PERSONS = 8000, IMMIGRANT_PERSONS = 4000 };
enum { REGION, SIZE };

static const uint64_t TRIAL_STREAMS = UINT64_C(0x747269616c730a04);

static void check_params(struct weft_setup *setup, const struct weft_demography *params)
{
    if (params->people && (params->population || params->region_sizes || params->scaled))
        weft_setup_reject(setup, "people lists the whole starting population; leave out "
                                 "population, region_sizes and scaled");
    if ((params->emigration < 0 && params->emigration != -1) ||
        (params->immigration < 0 && params->immigration != -1))
        weft_setup_reject(setup, "emigration or immigration is negative; give 0 or more");
}

static void take_components(struct weft_setup *setup, const struct weft_components *given,
                            struct weft_components *components)
{
    if (given)
        *components = *given;
    struct weft_component *all[] = {&components->fertility, &components->mortality,
                                    &components->economic, &components->marital,
                                    &components->migration};
    for (size_t i = 0; i < sizeof all / sizeof(struct weft_component *); i++) {
        if (!(all[i]->most >= 0 && all[i]->most < INFINITY))
            setup_fail(setup, "the `most` of a component must be finite, and 0 or more");
        if (!all[i]->factor || all[i]->most == 0)
            all[i]->most = 1;
    }
}

static void note_illustrative(struct weft_setup *setup, const struct weft_demography *params)
{
    const struct {
        const char *name, *path;
    } files[] = {
        {"population", params->people ? params->people : params->population},
        {"mortality", params->mortality},
        {"fertility", params->fertility},
        {"marital_rates", params->marital_rates},
        {"age_preference", params->age_preference},
        {"leaving_home", params->leaving_home},
        {"economic_rates", params->economic_rates},
        {"factors", params->factors},
        {"migration_rates", params->migration > 0 ? params->migration_rates : ""},
        {"immigrants", params->migration > 0 || params->immigration > 0 ? params->immigrants : ""},
    };
    struct message missing = {0};
    for (size_t i = 0; i < sizeof files / sizeof *files; i++)
        if (!files[i].path)
            message_add(&missing, " %s=", files[i].name);
    if (*missing.text)
        weft_setup_note(setup,
                        "built-in illustrative data, of no real country, stand in for the files "
                        "not given:%s",
                        missing.text);
}

/* `path` is for a message, and the built-in pyramids need none. */
static struct roll build_trial(struct weft_setup *setup, const struct society *society,
                               const struct weft_pyramid *pyramid, const char *path,
                               uint32_t persons)
{
    struct weft_random random = weft_random_stream(setup->seed ^ TRIAL_STREAMS, persons);
    const struct roll roll = assembly_build(society, pyramid, &random, persons, persons,
                                            weft_setup_alloc(setup, assembly_bytes(persons)));
    uint32_t adults = 0;
    for (uint32_t i = 0; i < persons; i++)
        adults += is_grown(&roll.persons[i], setup->start);
    if (persons > adults * MOST_FOR_AN_ADULT)
        weft_setup_reject(setup, "%s has too few adults to make families; check its ages",
                          path ? path : "the population");
    return roll;
}

/* Each region's part of the families, in any unit. */
static double *read_sizes(const struct atlas *atlas, const struct weft_input *table)
{
    double *sizes = weft_setup_alloc(atlas->setup, atlas->regions * sizeof *sizes);
    double total = 0;
    for (uint32_t region = 0; !table && region < atlas->regions; region++)
        total += sizes[region] = !weft_topology_is_blocked(atlas->topology, region);
    for (size_t row = 0; table && row < weft_input_rows(table); row++) {
        double *size = &sizes[atlas_region(atlas, table, row, REGION, false)];
        if (*size > 0)
            weft_input_reject(table, row, "this region has a size already; remove one row");
        total += *size = cell_number(table, row, SIZE, "size", 0, 1e15);
    }
    if (total == 0)
        weft_input_reject(table, 0, "every size is 0; give one above that");
    return sizes;
}

static double *count_listed(const struct atlas *atlas, const struct roll *roll)
{
    double *sizes = weft_setup_alloc(atlas->setup, atlas->regions * sizeof *sizes);
    for (uint32_t i = 0; i < roll->family_count; i++)
        sizes[roll->families[i].region]++;
    return sizes;
}

/* Half of the ids go to the regions by their size and half alike, as an empty one may fill. */
static const struct district *divide(const struct atlas *atlas, const struct society *society,
                                     const double *sizes, uint32_t families)
{
    const uint32_t regions = atlas->regions;
    const uint32_t first_id = 1 + (society->listing ? society->listing->name_count : 0);
    struct district *districts = weft_setup_alloc(atlas->setup, (regions + 1) * sizeof *districts);
    double total = 0, before = 0;
    for (uint32_t region = 0; region < regions; region++)
        total += sizes[region];
    for (uint32_t region = 0; region <= regions; region++) {
        const double share = before / total, id_share = (share + (double)region / regions) / 2;
        districts[region] = (struct district){
            .name = atlas_name(atlas, region),
            .first_family = (uint32_t)lround(share * families),
            .first_workplace = (uint32_t)(share * society->workplaces + 1e-6),
            .first_id = first_id + (uint32_t)(id_share * (UINT32_MAX - first_id)),
        };
        before += region < regions ? sizes[region] : 0;
    }
    return districts;
}

static void find_founders(const struct atlas *atlas, const struct listing_file *people,
                          struct society *society, struct factors *factors)
{
    struct weft_setup *setup = atlas->setup;
    const struct weft_demography *params = society->params;
    if (people->table) {
        society->listing = listing_new(atlas, people, society);
        factors_calibrate(setup, factors, &society->listing->roll);
    } else {
        society->pyramid = params->population
                               ? weft_pyramid_read(setup, params->population, setup->start)
                               : weft_illustrative_pyramid(setup);
        const struct roll trial =
            build_trial(setup, society, society->pyramid, params->population, TRIAL_PERSONS);
        society->family_size = (double)trial.person_count / trial.family_count;
        factors_calibrate(setup, factors, &trial);
    }
    const struct weft_pyramid *immigrants =
        params->immigrants ? weft_pyramid_read(setup, params->immigrants, setup->start)
                           : invented_immigrants(setup);
    society->immigrants =
        build_trial(setup, society, immigrants, params->immigrants, IMMIGRANT_PERSONS);
}

static uint32_t at_least(uint32_t count, uint32_t least)
{
    return count > least ? count : least;
}

/* Every table may name regions, so all are read before any is understood. */
static void settle(struct weft_setup *setup, struct society *society, struct factors *factors)
{
    const struct weft_demography *params = society->params;
    struct atlas atlas = atlas_open(setup);
    const struct weft_input *sizes = NULL;
    if (params->region_sizes) {
        sizes = weft_input_read(setup, params->region_sizes, "region,size|families|population");
        atlas_gather(&atlas, sizes, REGION);
    }
    const struct listing_file people =
        params->people ? listing_open(&atlas) : (struct listing_file){0};
    const uint32_t families = people.table ? people.families->count : params->families;
    const struct weft_input *routes = routes_open(&atlas);
    atlas_close(&atlas, at_least(families / FAMILIES_IN_REGION, 2));
    if (weft_topology_open_regions(atlas.topology) == 0)
        weft_setup_reject(setup, "%s has no open region; remove an obstacle", params->topology);

    society->topology = atlas.topology;
    society->regions = atlas.regions;
    society->workplaces = params->workplaces
                              ? params->workplaces
                              : at_least(families / FAMILIES_FOR_WORKPLACE, atlas.regions);
    find_founders(&atlas, &people, society, factors);
    society->districts = divide(&atlas, society,
                                people.table ? count_listed(&atlas, &society->listing->roll)
                                             : read_sizes(&atlas, sizes),
                                families);
    society->routes = routes_new(&atlas, routes, society->districts);
}

void weft_setup_demography(struct weft_setup *setup, const struct weft_components *components)
{
    struct weft_demography *params = setup->params;
    check_params(setup, params);
    setup->start = params->start;
    setup->duration = 10;
    setup->every = 1;
    setup->state_size = sizeof(struct books);

    struct society *society = weft_setup_alloc(setup, sizeof *society);
    params->society_ = society;
    society->params = params;
    take_components(setup, components, &society->components);
    struct factors *factors = factors_read(setup);
    society->factors = factors;
    schedules_read(setup, &society->schedules, factors);
    society->profile = profile_new(setup, society);
    settle(setup, society, factors);
    society->diagram = schedules_join(setup, society);

    note_illustrative(setup, params);
    weft_setup_regions(setup, &(struct weft_regions){.topology = society->topology,
                                                     .other_lps = society->workplaces,
                                                     .undelivered = money_undelivered});
    money_group(setup, society);
    weft_setup_census(setup, &society_census);
}
