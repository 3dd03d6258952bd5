#include "cli/report/frames.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "cli/report/cells.h"

enum { TIME, LP, VALUE };
enum { LEAST_FRAMES = 12, MOST_FRAMES = 1000, MOST_CHANGES = 1000000 };

struct frames {
    FILE *page;
    struct lattice lattice;
    double values[MAP_CELLS];
    bool has_changed[MAP_CELLS];
    uint64_t written;
};

/* A slot is given as the distance from the one before. Four digits are more than a colour shows. */
static void put_frame(struct frames *frames, double time)
{
    FILE *page = frames->page;
    fputs(frames->written++ ? ",\n[" : "\n[", page);
    put_number(page, time);
    const uint32_t slots = lattice_slots(frames->lattice);
    for (uint32_t slot = 0, previous = 0; slot < slots; slot++) {
        if (!frames->has_changed[slot])
            continue;
        const double value = frames->values[slot];
        putc_unlocked(',', page);
        put_number(page, slot - previous);
        putc_unlocked(',', page);
        if (isfinite(value) && value != floor(value))
            fprintf(page, "%.*g", fabs(value) < 1000 ? 4 : 7, value);
        else
            put_number(page, value);
        frames->has_changed[slot] = false;
        previous = slot;
    }
    putc(']', page);
}

static bool read_change(struct frames *frames, const struct sheet *sheet)
{
    const double regions = (double)frames->lattice.width * frames->lattice.height;
    double lp = 0, value = 0;
    if (!sheet_number(sheet, LP, &lp) || !sheet_number(sheet, VALUE, &value))
        return false;
    if (!(lp >= 0 && lp < regions && lp == floor(lp)))
        return sheet_refuse(sheet, "the map has no LP %.15g; they go from 0 to %.0f", lp,
                            regions - 1);
    const uint32_t slot = lattice_slot(frames->lattice, (uint32_t)lp);
    if (slot != NOT_SHOWN) {
        frames->values[slot] = value;
        frames->has_changed[slot] = true;
    }
    return true;
}

static void put_frames(struct frames *frames, struct sheet *sheet, uint64_t every)
{
    double now = -INFINITY, time = 0;
    uint64_t begun = 0;
    while (sheet_next(sheet) && sheet_number(sheet, TIME, &time)) {
        if (!isfinite(time) || time < now) {
            sheet_refuse(sheet, "a map's rows must each have a time, and be in order of it");
            return;
        }
        if (time > now && begun++ > 0 && (begun - 2) % every == 0)
            put_frame(frames, now);
        now = time;
        if (!read_change(frames, sheet))
            return;
    }
    if (begun > 0)
        put_frame(frames, now);
}

void frames_put(FILE *page, struct sheet *sheet, struct lattice lattice, uint64_t rows,
                uint64_t times)
{
    struct frames *frames = calloc(1, sizeof *frames);
    if (!frames) {
        sheet_cannot_read(sheet, ENOMEM);
        return;
    }
    frames->page = page;
    frames->lattice = lattice;
    const double for_size = fmin(ceil((double)rows / MOST_CHANGES), (double)times / LEAST_FRAMES);
    const uint64_t every = (uint64_t)fmax(1, fmax(for_size, ceil((double)times / MOST_FRAMES)));
    fprintf(page, ",\"stride\":%u,\"framesEvery\":%lu,\"frames\":[", lattice.stride, every);
    put_frames(frames, sheet, every);
    putc(']', page);
    free(frames);
}
