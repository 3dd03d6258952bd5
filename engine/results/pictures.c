#include "engine/results/pictures.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>

#include <xxhash.h>

#include "engine/kernel/blame.h"
#include "engine/kernel/jobs.h"
#include "engine/results/frame_file.h"
#include "engine/results/measures.h"
#include "engine/results/samples.h"
#include "engine/results/tally.h"
#include "engine/results/thinning.h"
#include "engine/results/writer.h"

enum { DENSITY = 10 };

struct pictures {
    struct world *world;
    const struct panel *panel;
    struct canvas canvas;
    uint8_t *scratch;
    const struct gauge *gauge; /* being painted */
    struct thinning thinning;
    uint32_t frames;
};

struct pictures *pictures_new(struct world *world)
{
    struct pictures *pictures = world_allocate(world, 1, sizeof *pictures);
    *pictures =
        (struct pictures){.world = world, .panel = world->plan.panel, .thinning.density = DENSITY};
    if (!pictures->panel->pictures)
        return pictures;
    struct canvas *canvas = &pictures->canvas;
    canvas->shape = world->plan.layer.canvas;
    canvas->pixels = world_allocate(world, canvas_area(canvas), sizeof *canvas->pixels);
    if (canvas->shape.has_depth)
        canvas->depths = world_allocate(world, canvas_area(canvas), sizeof *canvas->depths);
    if (world->plan.folder >= 0)
        pictures->scratch = world_allocate(world, canvas_area(canvas), FRAME_SCRATCH);
    return pictures;
}

static void paint(struct worker *worker)
{
    struct pictures *pictures = worker->world->job_data;
    struct canvas *canvas = &pictures->canvas;
    memset(canvas->pixels, 0, canvas_area(canvas) * sizeof *canvas->pixels);
    for (size_t i = 0; canvas->depths && i < canvas_area(canvas); i++)
        canvas->depths[i] = -INFINITY;
    worker->tally->gauge = pictures->gauge;
    worker->tally->canvas = canvas;
    samples_look(worker, ROLE_MEASURE, 0, pictures->gauge->salt);
    (void)pictures->gauge->measure->value(&worker->handle);
    samples_look_away(worker);
}

static bool write_file(const struct pictures *pictures, const char *path)
{
    const struct world *world = pictures->world;
    return world->plan.folder < 0 ||
           frame_file_write(world->plan.folder, path, &pictures->canvas, pictures->scratch) ||
           writer_cannot_write(world->writer, path, errno);
}

static bool take_picture(struct pictures *pictures, const struct gauge *gauge)
{
    struct world *world = pictures->world;
    const struct canvas *canvas = &pictures->canvas;
    const struct frame_path path = frame_path(gauge->measure->name, pictures->frames);
    pictures->gauge = gauge;
    const bool is_painted = world_each(world, paint, pictures);
    world->workers->tally->canvas = NULL;
    if (!is_painted || !write_file(pictures, path.text))
        return false;

    const uint64_t hash = XXH3_64bits_withSeed(
        canvas->pixels, canvas_area(canvas) * sizeof *canvas->pixels, canvas->shape.width);
    char digits[17];
    (void)snprintf(digits, sizeof digits, "%016" PRIx64, hash);
    measures_hash(world, gauge, (uint32_t)hash, (double)(hash >> 32));
    rows_add(world->workers, gauge->table,
             (struct weft_cell[]){WEFT_CELLS_(world->now, path.text, digits)}, 3);
    return writer_take_rows(world->writer, &world->workers->rows);
}

static bool take_frame(struct pictures *pictures)
{
    pictures->thinning.is_behind = false;
    for (uint32_t i = 0; i < pictures->panel->count; i++) {
        const struct gauge *gauge = &pictures->panel->gauges[i];
        if (gauge->is_wanted && is_picture(gauge->measure) && !take_picture(pictures, gauge))
            return false;
    }
    pictures->frames++;
    return true;
}

bool pictures_sample(struct pictures *pictures)
{
    return !pictures->panel->pictures ||
           !thinning_admits(&pictures->thinning, pictures->panel->has_full_maps) ||
           take_frame(pictures);
}

bool pictures_close(struct pictures *pictures)
{
    return !pictures->thinning.is_behind || take_frame(pictures);
}
