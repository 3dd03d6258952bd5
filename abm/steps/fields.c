/* Diffusion and totals of one double in every patch.
 *
 * Diffusion works in place, so that a field is read and written once and needs no second copy. The
 * patches of one y are a sheet. Each unit has a slab of sheets, and keeps the old values of the few
 * that it still needs. The sheets at the slabs' edges are saved first, for the neighbours. */
#include "abm/steps/crew.h"
#include "abm/steps/lanes.h"
#include "abm/steps/places.h"

enum {
    SLABS_A_THREAD = 8,
    FEWEST_SHEETS = 8, /* in a slab */
    BLOCK = 8192,      /* patches in one rounded sum */
};

struct diffusion {
    struct weft_field field;
    double share, decay;
    size_t sheet; /* patches in one */
    uint32_t slabs;
    double *edges; /* the first and the last sheet of each slab, and then a row of zeros */
};

static void check_field(const struct hand *hand, struct weft_field field, const char *function)
{
    const size_t size = hand->space->patches.stride;
    places_check_patches(hand, function);
    HAND_CHECK(hand,
               size % sizeof(double) == 0 && field.offset % sizeof(double) == 0 &&
                   field.offset < size,
               "%s needs a double in the patch's struct; name it with WEFT_FIELD", function);
}

static double *value_at(const struct space *space, struct weft_field field, size_t patch)
{
    return (double *)((char *)stock_slot(&space->patches, patch) + field.offset);
}

static size_t step_of(const struct space *space)
{
    return space->patches.stride / sizeof(double);
}

static double *copy_values(const struct space *space, double *to, const double *from, size_t count)
{
    const size_t step = step_of(space);
    if (step == 1)
        return memcpy(to, from, count * sizeof *to);
    for (size_t i = 0; i < count; i++)
        to[i] = from[i * step];
    return to;
}

static size_t slab_start(const struct space *space, const struct diffusion *diffusion, size_t slab)
{
    return slab * (size_t)space->grid.y.size / diffusion->slabs;
}

static double *copy_sheet(const struct space *space, const struct diffusion *diffusion, double *to,
                          size_t y)
{
    return copy_values(space, to, value_at(space, diffusion->field, y * diffusion->sheet),
                       diffusion->sheet);
}

static void save_edges(struct hand *hand, const void *data, uint32_t slab)
{
    const struct diffusion *diffusion = data;
    const struct space *space = hand->space;
    double *edges = diffusion->edges + 2 * (size_t)slab * diffusion->sheet;
    copy_sheet(space, diffusion, edges, slab_start(space, diffusion, slab));
    copy_sheet(space, diffusion, edges + diffusion->sheet,
               slab_start(space, diffusion, slab + (size_t)1) - 1);
}

/* Lists the rows around row z, that of the next sheet second, and returns how many are not behind a
 * wall. `sheets` are the one before, its own and the next. */
static size_t list_beside(const struct grid *grid, const double *const sheets[3], int64_t z,
                          const double *zeros, struct mixture *mixture)
{
    static const struct {
        int sheet, dz;
    } AROUND[] = {{0, 0}, {2, 0}, {0, -1}, {0, 1}, {1, -1}, {1, 1}, {2, -1}, {2, 1}};
    size_t present = 0;
    for (size_t i = 0; i < mixture->beside_count; i++) {
        const double *sheet = sheets[AROUND[i].sheet];
        int64_t at = z + AROUND[i].dz;
        const bool is_there = sheet && axis_wrap_cell(&grid->z, &at);
        mixture->beside[i] = is_there ? sheet + at * grid->x.size : zeros;
        present += is_there;
    }
    return present;
}

/* `spare_row` gets the old values of a packed field's last row, and is scratch for any other. */
static void mix_sheet(const struct space *space, const struct diffusion *diffusion,
                      const double *const sheets[3], size_t y, double *spare_row)
{
    const struct grid *grid = &space->grid;
    const double *zeros = diffusion->edges + 2 * (size_t)diffusion->slabs * diffusion->sheet;
    const size_t step = step_of(space);
    struct mixture mixture = {
        .beside_count = grid->is_flat ? 2 : 8,
        .length = (size_t)grid->x.size,
        .other = diffusion->decay * diffusion->share / (grid->is_flat ? 8 : 26),
        .wraps = grid->x.wraps,
        .old = step == 1 ? spare_row : NULL,
    };
    for (size_t z = 0; z < (size_t)grid->z.size; z++) {
        double *values =
            value_at(space, diffusion->field, y * diffusion->sheet + z * mixture.length);
        const size_t present = list_beside(grid, sheets, (int64_t)z, zeros, &mixture);
        mixture.row = sheets[1] + z * mixture.length;
        mixture.out = step == 1 ? values : spare_row;
        mixture.own = diffusion->decay * (1 - diffusion->share) +
                      mixture.other * (double)(3 * (mixture.beside_count - present));
        const double ends[] = {mixture.row[0], mixture.row[mixture.length - 1]};
        space->lanes->mix(&mixture);
        if (!mixture.wraps) {
            const double stopped = mixture.other * (double)(present + 1);
            mixture.out[0] += stopped * ends[0];
            mixture.out[mixture.length - 1] += stopped * ends[1];
        }
        for (size_t x = 0; step > 1 && x < mixture.length; x++)
            values[x * step] = spare_row[x];
    }
}

/* The sheet just before the slab, or just after it. NULL at a wall. */
static const double *edge_beside(const struct space *space, const struct diffusion *diffusion,
                                 uint32_t slab, bool is_after)
{
    const uint32_t last = diffusion->slabs - 1;
    if (slab == (is_after ? last : 0) && !space->grid.y.wraps)
        return NULL;
    const size_t other = (slab + (is_after ? 1 : last)) % diffusion->slabs;
    return diffusion->edges + (2 * other + !is_after) * diffusion->sheet;
}

static void mix_slab(struct hand *hand, const void *data, uint32_t slab)
{
    const struct diffusion *diffusion = data;
    const struct space *space = hand->space;
    const size_t sheet = diffusion->sheet;
    const size_t first = slab_start(space, diffusion, slab);
    const size_t end = slab_start(space, diffusion, slab + (size_t)1);
    const bool is_direct = step_of(space) == 1 && space->grid.is_flat; /* nothing is copied first */
    double *ring = hand_scratch(hand, (3 * sheet + (size_t)space->grid.x.size) * sizeof *ring);
    double *spare_row = ring + 3 * sheet;
    const double *sheets[3] = {edge_beside(space, diffusion, slab, false)};
    for (size_t y = first; y <= end; y++) {
        if (y == end)
            sheets[2] = edge_beside(space, diffusion, slab, true);
        else if (is_direct)
            sheets[2] = value_at(space, diffusion->field, y * sheet);
        else
            sheets[2] = copy_sheet(space, diffusion, ring + y % 3 * sheet, y);
        if (y > first) {
            mix_sheet(space, diffusion, sheets, y - 1, spare_row);
            sheets[0] = is_direct ? spare_row : sheets[1];
        }
        sheets[1] = sheets[2];
    }
}

static uint32_t count_slabs(const struct space *space, uint32_t threads)
{
    const uint32_t height = (uint32_t)space->grid.y.size;
    const uint32_t most = height / (space->world->plan.shake ? 1 : FEWEST_SHEETS);
    if (threads == 1 || most == 0)
        return 1;
    return most < threads * SLABS_A_THREAD ? most : threads * SLABS_A_THREAD;
}

void weft_diffuse(struct weft_field field, double share, double decay)
{
    struct hand *hand = hand_of_observer(__func__, false);
    struct space *space = hand->space;
    hand_check_may_change(hand, __func__);
    check_field(hand, field, __func__);
    HAND_CHECK(hand, share >= 0 && share <= 1, "weft_diffuse got a share of %g; give 0 to 1",
               share);
    HAND_CHECK(hand, decay >= 0 && decay < INFINITY,
               "weft_diffuse got a decay of %g; give a factor such as 0.99, or 1 for none", decay);
    const size_t width = (size_t)space->grid.x.size;
    struct diffusion diffusion = {field,
                                  share,
                                  decay,
                                  width * (size_t)space->grid.z.size,
                                  count_slabs(space, crew_at_work(space)),
                                  NULL};
    const size_t edges = 2 * (size_t)diffusion.slabs * diffusion.sheet;
    diffusion.edges = space->edges =
        hand_grow(hand, space->edges, &space->edge_capacity, edges + width, sizeof(double));
    memset(diffusion.edges + edges, 0, width * sizeof(double));
    const uint32_t most = count_slabs(space, MAX_WORKERS);
    crew_run_cut(space, &(struct job){save_edges, &diffusion, diffusion.slabs, MODE_OBSERVER},
                 most);
    crew_run_cut(space, &(struct job){mix_slab, &diffusion, diffusion.slabs, MODE_OBSERVER}, most);
}

static void add_up_block(struct hand *hand, const void *data, uint32_t block)
{
    const struct space *space = hand->space;
    const size_t first = (size_t)block * BLOCK;
    const size_t count =
        space->patches.count - first < BLOCK ? space->patches.count - first : BLOCK;
    const double *values = value_at(space, *(const struct weft_field *)data, first);
    if (step_of(space) > 1)
        values = copy_values(space, hand_scratch(hand, BLOCK * sizeof *values), values, count);
    const struct block_totals totals = space->lanes->add_up(values, count);
    struct gleaning *gleaning = &hand->gleaning;
    exact_add(&gleaning->sum, totals.sum);
    gleaning->lowest.value = fmin(gleaning->lowest.value, totals.minimum);
    gleaning->highest.value = fmax(gleaning->highest.value, totals.maximum);
}

struct weft_totals weft_field_totals(struct weft_field field)
{
    const struct hand *hand = hand_of_observer(__func__, false);
    struct space *space = hand->space;
    check_field(hand, field, __func__);
    for (uint32_t i = 0; i < crew_at_work(space); i++) {
        crew_hand(space, i)->gleaning.lowest.value = INFINITY;
        crew_hand(space, i)->gleaning.highest.value = -INFINITY;
    }
    const size_t count = space->patches.count;
    crew_run(space, &(struct job){add_up_block, &field, (uint32_t)((count + BLOCK - 1) / BLOCK),
                                  MODE_OBSERVER});
    struct exact_sum sum = {0};
    double minimum = INFINITY, maximum = -INFINITY;
    for (uint32_t i = 0; i < crew_at_work(space); i++) {
        struct gleaning *gleaning = &crew_hand(space, i)->gleaning;
        exact_merge(&sum, &gleaning->sum);
        minimum = fmin(minimum, gleaning->lowest.value);
        maximum = fmax(maximum, gleaning->highest.value);
    }
    const double total = exact_value(&sum);
    const bool has_values = minimum <= maximum;
    return (struct weft_totals){.count = count,
                                .sum = total,
                                .mean = total / (double)count,
                                .minimum = has_values ? minimum + 0.0 : NAN, /* no -0 */
                                .maximum = has_values ? maximum + 0.0 : NAN};
}
