#include "engine/results/frame_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <png.h>
#include <zlib.h>

#include "engine/module/files.h"

#define UNFINISHED ".unfinished"

/* A chunk of text, straight after the header. */
static const char mark[] = "tEXtSoftware\0Weft";
enum { TYPE_BYTES = 4, MARK_OFFSET = 37, DIGITS = 6, PALETTE_SLOT_BITS = 10 };

struct palette {
    png_color colours[PNG_MAX_PALETTE_LENGTH];
    int count;
    uint32_t slots[1 << PALETTE_SLOT_BITS]; /* a colour above its index, or all ones */
};

struct image {
    struct canvas_shape shape;
    const struct palette *palette; /* NULL if each pixel has three bytes */
    const uint8_t *bytes;
};

struct sink {
    int file, error;
};

struct frame_path frame_path(const char *picture, uint32_t number)
{
    struct frame_path path;
    (void)snprintf(path.text, sizeof path.text, "%s/%0*u.png", picture, DIGITS, number);
    return path;
}

bool frame_file_is_named(const char *name)
{
    const size_t digits = strspn(name, "0123456789");
    return digits >= DIGITS &&
           (strcmp(name + digits, ".png") == 0 || strcmp(name + digits, ".png" UNFINISHED) == 0);
}

/* An unfinished one is Weft's by its name, since a kill may have cut it short. */
bool frame_file_is_own(int picture_folder, const char *name)
{
    if (strstr(name, UNFINISHED))
        return true;
    const int file = openat(picture_folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return false;
    char found[sizeof mark - 1];
    const bool is_read = pread(file, found, sizeof found, MARK_OFFSET) == (ssize_t)sizeof found;
    close(file);
    return is_read && memcmp(found, mark, sizeof found) == 0;
}

static png_color split(uint32_t colour)
{
    return (png_color){(png_byte)(colour >> 16), (png_byte)(colour >> 8), (png_byte)colour};
}

/* False if there are too many colours. White never comes last, where it would look like no entry.
 */
static bool index_pixels(const struct canvas *canvas, struct palette *palette, uint8_t *indices)
{
    memset(palette->slots, 0xff, sizeof palette->slots);
    palette->count = 0;
    const size_t area = canvas_area(canvas);
    for (size_t i = 0; i < area; i++) {
        const uint32_t colour = canvas->pixels[i];
        uint32_t slot = colour * 0x9e3779b1U >> (32 - PALETTE_SLOT_BITS);
        while (palette->slots[slot] >> 8 != colour && palette->slots[slot] != UINT32_MAX)
            slot = (slot + 1) % (1U << PALETTE_SLOT_BITS);
        if (palette->slots[slot] == UINT32_MAX) {
            if (palette->count == UINT8_MAX)
                return false;
            palette->slots[slot] = colour << 8 | (uint32_t)palette->count;
            palette->colours[palette->count++] = split(colour);
        }
        indices[i] = (uint8_t)palette->slots[slot];
    }
    return true;
}

static void pack_pixels(const struct canvas *canvas, uint8_t *bytes)
{
    for (size_t i = 0; i < canvas_area(canvas); i++) {
        const png_color colour = split(canvas->pixels[i]);
        *bytes++ = colour.red;
        *bytes++ = colour.green;
        *bytes++ = colour.blue;
    }
}

static void on_error(png_structp png, png_const_charp message)
{
    (void)message;
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

static void on_bytes(png_structp png, png_bytep bytes, size_t size)
{
    struct sink *sink = png_get_io_ptr(png);
    if (!file_write_all(sink->file, bytes, size)) {
        sink->error = errno;
        png_longjmp(png, 1);
    }
}

static void on_flush(png_structp png)
{
    (void)png;
}

/* Agents make runs of one colour, and a patch makes rows that repeat. Looking only for those is
 * several times as fast as zlib's usual search. */
static void encode(png_structp png, png_infop info, const struct image *image)
{
    const size_t row = (size_t)image->shape.width * (image->palette ? 1 : 3);
    png_set_IHDR(png, info, image->shape.width, image->shape.height, 8,
                 image->palette ? PNG_COLOR_TYPE_PALETTE : PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (image->palette)
        png_set_PLTE(png, info, image->palette->colours, image->palette->count);
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
    png_set_compression_strategy(png, Z_RLE);
    png_write_info_before_PLTE(png, info);
    png_write_chunk(png, (png_const_bytep)mark, (png_const_bytep)mark + TYPE_BYTES,
                    sizeof mark - 1 - TYPE_BYTES);
    png_write_info(png, info);
    for (uint32_t y = 0; y < image->shape.height; y++)
        png_write_row(png, image->bytes + y * row);
    png_write_end(png, NULL);
}

/* A function of its own, so that no local variable changes across the jump. */
static void try_to_encode(png_structp png, png_infop info, const struct image *image,
                          struct sink *sink)
{
    if (setjmp(png_jmpbuf(png)) == 0) {
        png_set_write_fn(png, sink, on_bytes, on_flush);
        encode(png, info, image);
        sink->error = 0;
    }
}

/* Returns an errno, or 0. */
static int write_image(int file, const struct canvas *canvas, uint8_t *scratch)
{
    struct palette palette;
    struct image image = {canvas->shape, &palette, scratch};
    if (!index_pixels(canvas, &palette, scratch)) {
        image.palette = NULL;
        pack_pixels(canvas, scratch);
    }
    struct sink sink = {file, ENOMEM};
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, on_error, on_warning);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    if (info)
        try_to_encode(png, info, &image, &sink);
    png_destroy_write_struct(&png, &info);
    return sink.error;
}

bool frame_file_write(int folder, const char *path, const struct canvas *canvas, uint8_t *scratch)
{
    char draft[sizeof(struct frame_path) + sizeof UNFINISHED];
    (void)snprintf(draft, sizeof draft, "%.*s", (int)strcspn(path, "/"), path);
    if (mkdirat(folder, draft, 0777) != 0 && errno != EEXIST)
        return false;
    (void)snprintf(draft, sizeof draft, "%s" UNFINISHED, path);
    const int file =
        openat(folder, draft, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (file < 0)
        return false;
    int error = write_image(file, canvas, scratch);
    if (close(file) != 0 && errno != EINTR && !error)
        error = errno;
    if (!error && renameat(folder, draft, folder, path) != 0)
        error = errno;
    if (error)
        unlinkat(folder, draft, 0);
    errno = error;
    return !error;
}
