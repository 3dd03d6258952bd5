#include "abm/steps/near.h"

#include "abm/steps/lanes.h"
#include "abm/steps/shelf.h"

enum { RUNS_AT_ONCE = 32, FEWEST_GUEST_BINS = 256 };

/* Cells from `first` to `last`, which go round the edge if the last is the lower. */
struct stretch {
    int64_t first, last;
};

/* The same for the groups of cells that a stretch touches. None comes twice. */
struct groups {
    uint32_t first[2], last[2], count;
};

struct search {
    struct hand *hand;
    struct shelf *shelf;
    struct sieve sieve;
    enum weft_set_area_ area;
    struct cell cell;
    int64_t steps;
    struct stretch x, z;
    size_t run_count, candidates;
    struct run_of_slots runs[RUNS_AT_ONCE];
};

/* A margin covers the rounding of offsets, but it must not pass a limited reach. */
HOT_INLINE struct stretch stretch_of(const struct search *search, const struct axis *axis,
                                     int64_t cell, double point, double radius, bool is_ball)
{
    int64_t first = cell - search->steps, last = cell + search->steps;
    if (is_ball && radius < axis->length) {
        const double margin = radius + axis->length * 0x1p-50;
        const double low = point - margin;
        const int64_t lowest = (int64_t)low - (low < 0), highest = (int64_t)(point + margin);
        first = search->hand->is_confined && lowest < first ? first : lowest;
        last = search->hand->is_confined && highest > last ? last : highest;
    }
    if (LIKELY(first >= 0 && last < axis->size))
        return (struct stretch){first, last};
    if (!axis->wraps)
        return (struct stretch){first < 0 ? 0 : first, last < axis->size ? last : axis->size - 1};
    if (last - first + 1 >= axis->size)
        return (struct stretch){0, axis->size - 1};
    return (struct stretch){axis_fold(axis, first), axis_fold(axis, last)};
}

HOT_INLINE struct groups groups_of(struct stretch stretch, uint32_t first, uint32_t last,
                                   uint32_t final)
{
    if (LIKELY(stretch.first <= stretch.last))
        return (struct groups){{first}, {last}, 1};
    if (last >= first)
        return (struct groups){{0}, {final}, 1};
    return (struct groups){{first, 0}, {final, last}, 2};
}

HOT_INLINE struct groups bins_along(const struct axis *axis, struct stretch stretch, uint32_t shift)
{
    return groups_of(stretch, (uint32_t)(stretch.first >> shift), (uint32_t)(stretch.last >> shift),
                     (uint32_t)((axis->size - 1) >> shift));
}

/* For the areas that go by steps. A slot that is left has NaN for x. */
HOT_INLINE bool is_within_steps(const struct search *search, double x, double y, double z,
                                struct weft_vector *offset)
{
    if (isnan(x))
        return false;
    const struct grid *grid = search->sieve.grid;
    const struct cell cell = cell_at(x, y, z);
    if (search->area == WEFT_HERE_) {
        *offset = (struct weft_vector){0, 0, 0};
        return cell.x == search->cell.x && cell.y == search->cell.y && cell.z == search->cell.z;
    }
    const int64_t dx = axis_steps(&grid->x, search->cell.x, cell.x);
    const int64_t dy = axis_steps(&grid->y, search->cell.y, cell.y);
    const int64_t dz = axis_steps(&grid->z, search->cell.z, cell.z);
    const int64_t sum = labs(dx) + labs(dy) + labs(dz), steps = search->steps;
    *offset = (struct weft_vector){(double)dx, (double)dy, (double)dz};
    if (search->area == WEFT_DIAMOND_)
        return sum > 0 && sum <= steps;
    return sum > 0 && labs(dx) <= steps && labs(dy) <= steps && labs(dz) <= steps;
}

static void sift_by_steps(const struct search *search)
{
    const struct herd *herd = search->sieve.herd;
    struct shelf *shelf = search->shelf;
    for (size_t i = 0; i < search->run_count; i++) {
        for (size_t slot = search->runs[i].first; slot < search->runs[i].end; slot++) {
            const void *turtle = stock_slot(&herd->stock, slot);
            struct weft_vector offset;
            if (is_within_steps(search, herd->xs[slot], herd->ys[slot],
                                herd->zs ? herd->zs[slot] : 0, &offset) &&
                (uintptr_t)turtle != search->sieve.skipped)
                shelf_put(shelf, shelf->members.count++, turtle, offset);
        }
    }
}

HOT_INLINE void sift_runs(struct search *search)
{
    struct shelf *shelf = search->shelf;
    shelf_reserve(search->hand, shelf, shelf->members.count + search->candidates, true);
    if (search->area == WEFT_BALL_)
        search->hand->space->lanes->sift(&search->sieve, search->runs, search->run_count, shelf);
    else
        sift_by_steps(search);
    search->run_count = search->candidates = 0;
}

HOT_INLINE void add_run(struct search *search, uint32_t first, uint32_t end)
{
    search->runs[search->run_count] = (struct run_of_slots){first, end};
    search->candidates += end - first;
    search->run_count += first < end;
    if (UNLIKELY(search->run_count == RUNS_AT_ONCE))
        sift_runs(search);
}

static void sift_guests(const struct search *search, struct guest *const *chains, size_t count)
{
    struct shelf *shelf = search->shelf;
    for (size_t i = 0; i < count; i++) {
        for (const struct guest *guest = chains[i]; guest; guest = guest->next) {
            const struct weft_turtle *turtle = guest->agent;
            struct weft_vector offset;
            const bool passes =
                search->area == WEFT_BALL_
                    ? sieve_passes(&search->sieve, turtle->x, turtle->y, turtle->z, &offset)
                    : is_within_steps(search, turtle->x, turtle->y, turtle->z, &offset);
            if (!passes || (uintptr_t)turtle == search->sieve.skipped)
                continue;
            shelf_reserve(search->hand, shelf, shelf->members.count + 1, true);
            shelf_put(shelf, shelf->members.count++, turtle, offset);
        }
    }
}

static void search_bins(struct search *search, const struct band *band, bool for_guests)
{
    const struct grid *grid = search->sieve.grid;
    const struct bins bins = for_guests ? band->guest_bins : band->bins;
    const struct groups xs = bins_along(&grid->x, search->x, bins.shift);
    const struct groups zs = bins_along(&grid->z, search->z, bins.shift);
    for (uint32_t k = 0; k < zs.count; k++) {
        for (size_t z = zs.first[k]; z <= zs.last[k]; z++) {
            for (uint32_t i = 0; i < xs.count; i++) {
                const size_t first = z * bins.columns + xs.first[i];
                const size_t end = z * bins.columns + xs.last[i] + 1;
                if (for_guests)
                    sift_guests(search, band->guests + first, end - first);
                else
                    add_run(search, band->starts[first], band->starts[end]);
            }
        }
    }
}

HOT_INLINE void search_band(struct search *search, const struct band *band)
{
    const bool is_one_run = search->sieve.grid->is_flat && search->x.first <= search->x.last;
    if (LIKELY(band->count && is_one_run))
        add_run(search, band->starts[search->x.first >> band->bins.shift],
                band->starts[(search->x.last >> band->bins.shift) + 1]);
    else if (band->count)
        search_bins(search, band, false);
    if (UNLIKELY(band->guests))
        search_bins(search, band, true);
}

void near_gather(struct hand *hand, struct shelf *shelf, const struct herd *herd,
                 enum weft_set_area_ area, const void *agent, const struct site_of_agent *centre,
                 double radius)
{
    const struct grid *grid = &hand->space->grid;
    const struct weft_vector point = centre->position;
    const size_t offset = stock_offset(&herd->stock, agent);
    const bool is_ball = area == WEFT_BALL_;
    struct search search; /* its runs are not worth clearing */
    search.hand = hand;
    search.shelf = shelf;
    search.sieve = (struct sieve){grid, herd, point, places_square(radius),
                                  offset == SIZE_MAX ? (uintptr_t)agent
                                                     : (uintptr_t)herd->stock.agents + offset};
    search.area = area;
    search.cell = centre->cell;
    search.steps = places_steps(radius);
    search.run_count = search.candidates = 0;
    search.x = stretch_of(&search, &grid->x, search.cell.x, point.x, radius, is_ball);
    search.z = grid->is_flat
                   ? (struct stretch){0, 0}
                   : stretch_of(&search, &grid->z, search.cell.z, point.z, radius, is_ball);
    const struct stretch y = stretch_of(&search, &grid->y, search.cell.y, point.y, radius, is_ball);
    const struct groups bands = groups_of(y, grid_partition(grid, y.first),
                                          grid_partition(grid, y.last), grid->partitions - 1);
    for (uint32_t i = 0; i < bands.count; i++)
        for (uint32_t partition = bands.first[i]; partition <= bands.last[i]; partition++)
            search_band(&search, &herd->bands[partition]);
    if (search.run_count)
        sift_runs(&search);
}

void *near_find(struct hand *hand, uint64_t id)
{
    const struct space *space = hand->space;
    const struct site_of_agent origin = {.cell = hand->origin};
    struct shelf *shelf = shelf_push(hand);
    for (const struct herd *herd = space->herds; herd < space->herds + space->herd_count; herd++) {
        near_gather(hand, shelf, herd, WEFT_HERE_, NULL, &origin, 0);
        near_gather(hand, shelf, herd, WEFT_BOX_, NULL, &origin, (double)hand->reach);
    }
    shelf_pop(hand);
    for (size_t i = 0; i < shelf->members.count; i++)
        if (((const struct weft_turtle *)shelf_agent(shelf, i))->id == id)
            return shelf_agent(shelf, i);
    return NULL;
}

HOT_INLINE struct band *band_of(const struct hand *hand, const struct herd *herd,
                                const struct weft_turtle *turtle)
{
    return &herd->bands[grid_partition(&hand->space->grid, (int64_t)turtle->y)];
}

HOT_INLINE struct guest **chain_of(const struct band *band, const struct weft_turtle *turtle)
{
    return &band->guests[bin_of_cell(band->guest_bins, (int64_t)turtle->x, (int64_t)turtle->z)];
}

struct guest *near_withdraw(struct hand *hand, struct herd *herd, struct weft_turtle *turtle,
                            const char *function)
{
    const size_t offset = (uintptr_t)turtle - (uintptr_t)herd->stock.agents;
    if (offset < herd->stock.count * herd->stock.stride) {
        double *x = &herd->xs[offset / herd->stock.stride];
        if (LIKELY(!isnan(*x))) {
            *x = NAN;
            return NULL;
        }
    }
    const struct band *band = band_of(hand, herd, turtle);
    for (struct guest **link = band->guests ? chain_of(band, turtle) : NULL; link && *link;
         link = &(*link)->next) {
        struct guest *guest = *link;
        if (guest->agent == turtle) {
            *link = guest->next;
            return guest;
        }
    }
    weft_fail(&hand->worker->handle,
              "%s got a copy of a turtle, or a pointer from before an ask; keep its id instead",
              function);
}

void near_lodge(struct hand *hand, struct herd *herd, struct weft_turtle *turtle,
                struct guest *guest)
{
    struct band *band = band_of(hand, herd, turtle);
    if (UNLIKELY(!band->guests)) {
        band->guest_bins = bins_at_most(&hand->space->grid, band->count + FEWEST_GUEST_BINS);
        const size_t size = band->guest_bins.count * sizeof(struct guest *);
        band->guests = memset(hand_borrow(hand, &hand->guests, size), 0, size);
    }
    if (!guest)
        guest = hand_borrow(hand, &hand->guests, sizeof *guest);
    struct guest **chain = chain_of(band, turtle);
    *guest = (struct guest){turtle, *chain};
    *chain = guest;
}
