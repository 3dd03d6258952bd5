#include "tests/report/page_data.h"

#include <string.h>

/* It ends where a browser would end it. */
const cJSON *data_in_page(const char *folder)
{
    static const char tag[] = "id=\"data\">";
    const char *start = strstr(read_file(text_of("%s/report.html", folder)), tag) + strlen(tag);
    write_bytes("data.json", start, strcspn(start, "<"));
    return read_json("data.json");
}
