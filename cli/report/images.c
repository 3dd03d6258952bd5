#include "cli/report/images.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <png.h>

#include "cli/report/cells.h"
#include "engine/results/frame_file.h"

enum { TIME, PATH };
enum { LEAST_FRAMES = 12, MOST_FRAMES = 300, MOST_BYTES = 2 << 20, LARGEST_FILE = 2 << 20 };

struct images {
    FILE *page;
    const char *picture;
    int folder; /* the picture's, or -1 */
    uint64_t written, lost;
    uint8_t file[LARGEST_FILE];
    uint8_t pixels[3 * MAX_CANVAS_SIDE * MAX_CANVAS_SIDE];
};

/* The name and the size of the row's file. NULL unless it may be a frame. */
static const char *find_file(const struct images *images, const struct sheet *sheet, size_t *size)
{
    const char *path = sheet_cell(sheet, PATH);
    const size_t length = strlen(images->picture);
    if (images->folder < 0 || strncmp(path, images->picture, length) != 0 || path[length] != '/')
        return NULL;
    const char *name = path + length + 1;
    struct stat status;
    if (!frame_file_is_named(name) ||
        fstatat(images->folder, name, &status, AT_SYMLINK_NOFOLLOW) != 0 ||
        !S_ISREG(status.st_mode) || status.st_size > LARGEST_FILE)
        return NULL;
    *size = (size_t)status.st_size;
    return name;
}

static bool read_file(struct images *images, const char *name, size_t size)
{
    const int file = openat(images->folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return false;
    const bool is_read = read(file, images->file, size) == (ssize_t)size;
    close(file);
    return is_read;
}

/* libpng allocates what a chunk's length says, up to 2 GB, before it finds the file too short. */
static bool chunks_fit(const uint8_t *file, size_t size)
{
    enum { SIGNATURE = 8, AROUND_DATA = 12 };
    size_t at = SIGNATURE;
    while (at + AROUND_DATA <= size)
        at += AROUND_DATA + (size_t)png_get_uint_32(file + at);
    return at == size;
}

static bool is_sound(struct images *images, size_t size)
{
    if (!chunks_fit(images->file, size))
        return false;
    png_image image = {.version = PNG_IMAGE_VERSION};
    bool is_read = png_image_begin_read_from_memory(&image, images->file, size) &&
                   image.width <= MAX_CANVAS_SIDE && image.height <= MAX_CANVAS_SIDE;
    image.format = PNG_FORMAT_RGB;
    is_read = is_read && png_image_finish_read(&image, NULL, images->pixels, 0, NULL);
    png_image_free(&image);
    return is_read;
}

static void put_base64(FILE *page, const uint8_t *bytes, size_t size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < size; at += 3) {
        uint32_t group = 0;
        for (size_t i = 0; i < 3; i++)
            group = group << 8 | (at + i < size ? bytes[at + i] : 0U);
        for (size_t i = 0; i < 4; i++)
            putc_unlocked(at + i <= size ? digits[group >> (18 - 6 * i) & 63] : '=', page);
    }
}

static void put_image(struct images *images, const struct sheet *sheet, double time)
{
    size_t size = 0;
    const char *name = find_file(images, sheet, &size);
    if (!name || !read_file(images, name, size) || !is_sound(images, size)) {
        images->lost++;
        return;
    }
    fputs(images->written++ ? ",\n[" : "\n[", images->page);
    put_number(images->page, time);
    fputs(",\"", images->page);
    put_base64(images->page, images->file, size);
    fputs("\"]", images->page);
}

static uint64_t count_shown(const struct images *images, struct sheet *sheet, uint64_t rows)
{
    double bytes = 0;
    for (size_t size = 0; sheet_next(sheet);)
        bytes += find_file(images, sheet, &size) ? (double)size : 0;
    sheet_rewind(sheet);
    const double fitting = (double)rows * MOST_BYTES / fmax(bytes, 1);
    return (uint64_t)fmin(fmin(fmax(fitting, LEAST_FRAMES), MOST_FRAMES), (double)rows);
}

static void put_images(struct images *images, struct sheet *sheet, uint64_t rows)
{
    const uint64_t shown = count_shown(images, sheet, rows);
    double time = 0;
    for (uint64_t row = 0, taken = 0; sheet_next(sheet) && sheet_number(sheet, TIME, &time);
         row++) {
        if (row * (shown - 1) >= taken * (rows - 1)) {
            put_image(images, sheet, time);
            taken++;
        }
    }
}

void images_put(FILE *page, struct sheet *sheet, const char *picture, uint64_t rows)
{
    struct images *images = calloc(1, sizeof *images);
    char *folder = strndup(sheet->path, strlen(sheet->path) - strlen(".csv"));
    if (images && folder) {
        images->page = page;
        images->picture = picture;
        images->folder = open(folder, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
        fputs(",\"images\":[", page);
        put_images(images, sheet, rows);
        fprintf(page, "],\"lost\":%lu", images->lost);
        if (images->folder >= 0)
            close(images->folder);
    } else {
        sheet_cannot_read(sheet, ENOMEM);
    }
    free(folder);
    free(images);
}
