/* A picture's table as frames for the player: each a time, and its PNG file in base 64. */
#ifndef CLI_REPORT_IMAGES_H
#define CLI_REPORT_IMAGES_H

#include "cli/report/sheet.h"

/* Writes the members that only a picture's `Table` has. Of too many frames it takes some, evenly.
 * It reads only plain files in the folder that has the picture's name, and counts any other as
 * lost. A failure is the sheet's. */
void images_put(FILE *page, struct sheet *sheet, const char *picture, uint64_t rows);

#endif
