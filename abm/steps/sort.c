#include "abm/steps/sort.h"

#include <inttypes.h>

#include "abm/steps/crew.h"
#include "abm/steps/inspect.h"
#include "abm/steps/network.h"

enum { GONE = UINT16_MAX, FEW_TURTLES = 2048, STREAMED_AHEAD = 4096 /* bytes */ };

struct sorting {
    struct herd *herd;
    uint32_t blocks;
    uint32_t stride; /* of the tallies, so that no two blocks share a line */
};

static size_t block_start(const struct sorting *sorting, uint32_t block)
{
    return sorting->herd->stock.count * block / sorting->blocks;
}

static void count_block(struct hand *hand, const void *data, uint32_t block)
{
    const struct sorting *sorting = data;
    const struct stock stock = sorting->herd->stock;
    const struct grid grid = hand->space->grid;
    uint32_t *tallies = hand->space->tallies + (size_t)block * sorting->stride;
    uint16_t *keys = sorting->herd->keys;
    memset(tallies, 0, grid.partitions * sizeof *tallies);
    for (size_t i = block_start(sorting, block), end = block_start(sorting, block + 1); i < end;
         i++) {
        const struct weft_turtle *turtle = stock_slot(&stock, i);
        __builtin_prefetch((const char *)turtle + STREAMED_AHEAD, 0, 2);
        if (UNLIKELY(turtle->is_dead)) {
            keys[i] = GONE;
            continue;
        }
        HAND_CHECK(hand, grid_holds(&grid, turtle),
                   "turtle %" PRIu64 " is outside the space; do not assign its position, but call "
                   "weft_move_to",
                   turtle->id);
        const uint32_t partition = grid_partition(&grid, (int64_t)turtle->y);
        keys[i] = (uint16_t)partition;
        tallies[partition]++;
    }
}

/* Turns each count into the place of that block's first turtle in that partition. */
static uint32_t add_up(const struct space *space, const struct sorting *sorting)
{
    uint32_t total = 0;
    for (uint32_t partition = 0; partition < space->grid.partitions; partition++) {
        struct band *band = &sorting->herd->bands[partition];
        band->first = total;
        for (size_t block = 0; block < sorting->blocks; block++) {
            uint32_t *tally = &space->tallies[block * sorting->stride + partition];
            const uint32_t count = *tally;
            *tally = total;
            total += count;
        }
        band->count = total - band->first;
    }
    return total;
}

static void deal_block(struct hand *hand, const void *data, uint32_t block)
{
    const struct sorting *sorting = data;
    const uint16_t *keys = sorting->herd->keys;
    uint32_t *order = sorting->herd->order;
    uint32_t *places = hand->space->tallies + (size_t)block * sorting->stride;
    for (size_t i = block_start(sorting, block), end = block_start(sorting, block + 1); i < end;
         i++)
        if (LIKELY(keys[i] != GONE))
            order[places[keys[i]]++] = (uint32_t)i;
}

/* Leaves starts[bin + 1] at the first slot of each bin, and returns each turtle's bin. */
static const uint32_t *count_bins(struct hand *hand, const struct herd *herd,
                                  const struct band *band)
{
    const struct bins bins = band->bins;
    const uint32_t *order = herd->order + band->first;
    const uint32_t count = band->count;
    uint32_t *found = hand_scratch(hand, count * sizeof *found);
    uint32_t *starts = band->starts;
    memset(starts, 0, (bins.count + (size_t)1) * sizeof *starts);
    const struct stock stock = herd->stock;
    for (uint32_t i = 0; i < count; i++) {
        const struct weft_turtle *turtle = stock_slot(&stock, order[i]);
        __builtin_prefetch((const char *)turtle + STREAMED_AHEAD, 0, 2);
        /* The band is filled in no order that the processor could foresee. */
        prefetch_to_write(stock.drafts + (band->first + i) * stock.stride);
        found[i] = bin_of_cell(bins, (int64_t)turtle->x, (int64_t)turtle->z);
        starts[found[i] + 1]++;
    }
    uint32_t slot = starts[0] = band->first;
    for (uint32_t bin = 1; bin <= bins.count; bin++) {
        const uint32_t here = starts[bin];
        starts[bin] = slot;
        slot += here;
    }
    return found;
}

static void fill_band(struct hand *hand, const void *data, uint32_t partition)
{
    const struct space *space = hand->space;
    const struct herd herd = *((const struct sorting *)data)->herd;
    struct band *band = &herd.bands[partition];
    band->bins = bins_at_most(&space->grid, band->count + (uint64_t)1);
    band->starts = herd.starts + band->first + 2 * (size_t)partition;
    band->guests = NULL;
    const uint32_t *found = count_bins(hand, &herd, band);
    const uint32_t *order = herd.order + band->first;
    uint32_t *next = band->starts + 1;
    const bool is_announced = space->declared->arrive != NULL;
    for (uint32_t i = 0, count = band->count; i < count; i++) {
        const uint32_t slot = next[found[i]]++;
        const struct weft_turtle *turtle = stock_slot(&herd.stock, order[i]);
        struct weft_turtle *copy = (void *)(herd.stock.drafts + slot * herd.stock.stride);
        memcpy(copy, turtle, sizeof *copy);
        copy_words(copy + 1, turtle + 1, herd.stock.stride - sizeof *copy);
        herd.xs[slot] = turtle->x;
        herd.ys[slot] = turtle->y;
        if (herd.zs)
            herd.zs[slot] = turtle->z;
        if (!is_announced)
            copy->partition_ = (uint16_t)partition;
        if (turtle->node_)
            space->network->nodes[turtle->node_].index = slot;
    }
}

void sort_herd(struct space *space, struct herd *herd)
{
    struct stock *stock = &herd->stock;
    const struct sorting sorting = {
        .herd = herd,
        .blocks =
            stock->count < FEW_TURTLES && space->world->plan.may_park ? 1 : crew_at_work(space),
        .stride = (uint32_t)round_up(space->grid.partitions, CACHE_LINE / sizeof(uint32_t) * 2),
    };
    if (UNLIKELY(space->inspection))
        inspect_renew_drafts(crew_hand(space, 0), stock);
    const uint32_t most = stock->count < FEW_TURTLES ? 1 : MAX_WORKERS;
    crew_run_cut(space, &(struct job){count_block, &sorting, sorting.blocks, MODE_OBSERVER}, most);
    const uint32_t total = add_up(space, &sorting);
    crew_run_cut(space, &(struct job){deal_block, &sorting, sorting.blocks, MODE_OBSERVER}, most);
    crew_run(space, &(struct job){fill_band, &sorting, space->grid.partitions, MODE_OBSERVER});
    stock_swap(stock);
    if (UNLIKELY(space->inspection))
        inspect_renew_drafts(crew_hand(space, 0), stock);
    herd->moves = 0;
    stock->count = stock->alive = total;
}
