#include "engine/verify/symbols.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "engine/module/image.h"
#include "engine/module/tools.h"
#include "engine/verify/library.h"

/* gcc adds a number to the name of a function's static, and of a function that it has cloned. */
bool symbols_name(const void *address, struct message *name)
{
    const struct link_map *object = library_of(address);
    struct words symbols = {0};
    if (object)
        image_symbols_at(*object->l_name ? object->l_name : "/proc/self/exe",
                         (uintptr_t)address - object->l_addr, &symbols);
    const bool is_found = symbols.count > 0;
    if (is_found) {
        char *dot = strrchr(symbols.items[0], '.');
        if (dot && dot[1 + strspn(dot + 1, "0123456789")] == '\0')
            *dot = '\0';
        message_add(name, "%s", symbols.items[0]);
    }
    words_free(&symbols);
    return is_found;
}

/* The process, or -1. What it prints goes to `output`. */
static pid_t start_addr2line(const struct link_map *object, const char *address, int output)
{
    struct words command = {0};
    words_split(&command, "addr2line -f -i -e");
    words_add(&command, "%s", object->l_name);
    words_add(&command, "%#lx", (uintptr_t)address - object->l_addr);
    return tool_start_into(&command, output);
}

static bool is_models_own(const char *line)
{
    return *line != '?' && !strstr(line, ":?") && !strstr(line, "include/weft/") &&
           !strstr(line, "engine/module/prelude.h") && !strstr(line, "/usr/include/");
}

/* There are two lines for each function that was inlined there, the innermost first. */
static bool read_place(FILE *output, struct message *place)
{
    char function[MESSAGE_SIZE];
    char line[MESSAGE_SIZE];
    while (fgets(function, sizeof function, output) && fgets(line, sizeof line, output)) {
        if (!is_models_own(line))
            continue;
        const char *file = basename(line);
        const char *number = strrchr(file, ':');
        const size_t length = number ? (size_t)(number - file) + strcspn(number, " \n") : 0;
        message_add(place, "%.*s, in %.*s", (int)length, file, (int)strcspn(function, "\n"),
                    function);
        return true;
    }
    return false;
}

static bool name_line(const struct link_map *object, const char *address, struct message *place)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    const pid_t process = start_addr2line(object, address, ends[1]);
    close(ends[1]);
    FILE *output = fdopen(ends[0], "r");
    const bool is_found = output && read_place(output, place);
    if (output)
        (void)fclose(output);
    else
        close(ends[0]);
    tool_succeeds(process);
    return is_found;
}

bool symbols_name_place(void *const *frames, int count, const void *landmark, struct message *place)
{
    const struct link_map *object = library_of(landmark);
    for (int i = 0; object && i < count; i++) {
        const char *call = (const char *)frames[i] - 1;
        if (library_of(call) == object)
            return name_line(object, call, place) || symbols_name(call, place);
    }
    return false;
}
