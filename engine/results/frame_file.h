/* The PNG file of one frame of a picture: NAME/000000.png, and so on, in the run's folder. It has
 * that name only once it is whole, and it begins with a mark by which Weft knows it as its own. */
#ifndef ENGINE_RESULTS_FRAME_FILE_H
#define ENGINE_RESULTS_FRAME_FILE_H

#include "engine/results/canvas.h"

enum { FRAME_SCRATCH = 3 }; /* bytes for each pixel */

struct frame_path {
    char text[96];
};

struct frame_path frame_path(const char *picture, uint32_t number);

/* Creates the picture's folder if need be. False with errno, and then it leaves no file. */
bool frame_file_write(int folder, const char *path, const struct canvas *canvas, uint8_t *scratch);

/* Whether a file in a picture's folder has the name of a frame, be it whole or not. */
bool frame_file_is_named(const char *name);

/* Whether such a file is one that Weft wrote. */
bool frame_file_is_own(int picture_folder, const char *name);

#endif
