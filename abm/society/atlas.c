#include "abm/society/atlas.h"

#include <string.h>
#include <strings.h>

#include "abm/society/cells.h"
#include "abm/topology/names.h"
#include "engine/input/source.h"
#include "engine/run/message.h"

enum { NAMES_NOTED = 20 };

static const char ABROAD[] = "abroad";

static bool is_abroad(const char *name)
{
    return strcasecmp(name, ABROAD) == 0;
}

struct atlas atlas_open(struct weft_setup *setup)
{
    const char *path = ((const struct weft_demography *)setup->params)->topology;
    if (!path)
        return (struct atlas){setup, .names = names_new(setup), .folded = names_new(setup)};
    struct weft_topology *topology = weft_topology_read(setup, path);
    for (uint32_t region = 0; region < weft_topology_regions(topology); region++) {
        const char *name = weft_topology_name(topology, region);
        if (name && is_abroad(name))
            weft_setup_reject(setup,
                              "%s has a region \"%s\", the tables' word for other countries; "
                              "rename it, and give moves abroad by emigration= or migration_rates=",
                              path, name);
    }
    return (struct atlas){setup, .topology = topology};
}

static const char *fold(struct weft_setup *setup, const char *name)
{
    const size_t size = strlen(name) - (name[strlen(name) - 1] == '.');
    char *folded = weft_setup_alloc(setup, size + 1);
    for (size_t i = 0; i < size; i++)
        folded[i] = (char)(name[i] >= 'A' && name[i] <= 'Z' ? name[i] - 'A' + 'a' : name[i]);
    return folded;
}

/* A slip in a name would make a region of its own. The likeliest are refused, and the user is shown
 * the names so as to see any other. */
void atlas_gather(struct atlas *atlas, const struct weft_input *input, size_t column)
{
    for (size_t row = 0; atlas->names && row < weft_input_rows(input); row++) {
        const char *name = weft_input_text(input, row, column);
        if (cell_is_blank(input, row, column) || is_abroad(name) ||
            names_find(atlas->names, name) != WEFT_NOWHERE)
            continue;
        const uint32_t like = names_add(atlas->folded, fold(atlas->setup, name));
        if (like != names_add(atlas->names, name))
            weft_input_reject(input, row,
                              "the region \"%s\" is also spelt \"%s\"; use one spelling",
                              excerpt_of(name).text, excerpt_of(atlas->names->texts[like]).text);
    }
}

static void note_names(struct weft_setup *setup, const struct names *names)
{
    struct message list = {0};
    for (uint32_t i = 0; i < names->count && i < NAMES_NOTED; i++)
        message_add(&list, "%s%s", i ? ", " : "", excerpt_of(names->texts[i]).text);
    weft_setup_note(setup, "the regions that the files name, %u in all: %s%s", names->count,
                    list.text, names->count > NAMES_NOTED ? ", and others" : "");
}

static bool are_numbers_below(const struct names *names, uint32_t count)
{
    uint64_t number = 0;
    for (uint32_t i = 0; i < names->count; i++)
        if (!whole_number(names->texts[i], &number) || number >= count)
            return false;
    return true;
}

void atlas_close(struct atlas *atlas, uint32_t usual)
{
    const uint32_t wanted = ((const struct weft_demography *)atlas->setup->params)->regions;
    if (atlas->topology) {
        atlas->regions = weft_topology_regions(atlas->topology);
    } else {
        if (are_numbers_below(atlas->names, wanted))
            atlas->names = NULL;
        atlas->regions = wanted ? wanted : usual;
        if (atlas->names) {
            atlas->regions = atlas->names->count;
            note_names(atlas->setup, atlas->names);
        }
        atlas->topology = weft_topology_new(
            atlas->setup, &(struct weft_shape){.kind = WEFT_MESH, .regions = atlas->regions});
    }
    if (wanted && wanted != atlas->regions)
        weft_setup_reject(atlas->setup, "regions is %u, but the files have %u; leave regions out",
                          wanted, atlas->regions);
}

uint32_t atlas_region(const struct atlas *atlas, const struct weft_input *input, size_t row,
                      size_t column, bool may_be_abroad)
{
    const char *name = weft_input_text(input, row, column);
    if (may_be_abroad && is_abroad(name))
        return atlas->regions;
    if (*name == '\0' || is_abroad(name))
        weft_input_reject(input, row, "the region is %s; name one of the country's",
                          *name ? ABROAD : "empty");
    if (cell_is_blank(input, row, column) &&
        !((const struct weft_demography *)atlas->setup->params)->topology)
        weft_input_reject(input, row, "the region is NA, a missing value; write a name in full");
    const uint32_t region =
        atlas->names ? names_find(atlas->names, name) : weft_topology_find(atlas->topology, name);
    if (region == WEFT_NOWHERE || weft_topology_is_blocked(atlas->topology, region))
        weft_input_reject(input, row, "the topology has no open region \"%s\"; use one of its ids",
                          excerpt_of(name).text);
    return region;
}

const char *atlas_name(const struct atlas *atlas, uint32_t region)
{
    if (region == atlas->regions)
        return ABROAD;
    const char *name =
        atlas->names ? atlas->names->texts[region] : weft_topology_name(atlas->topology, region);
    return name ? name : number_name(atlas->setup, region);
}
