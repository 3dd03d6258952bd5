#include "engine/bridge/callbacks.h"

#include <link.h>
#include <string.h>

#include <xxhash.h>

enum { OFFSET_BITS = 32, MODEL_FILE = 0, LIBRARY_FILE = 1, KNOWN_FILES = 2 };
enum { OTHER_FILE = 4 }; /* a bit that the names of those two, and of no file, lack */

struct mapping {
    struct code_map *map;
    uintptr_t landmarks[KNOWN_FILES];
};

/* The model's file and the program may have another name on each machine. */
static void add_segment(const struct mapping *mapping, const char *path, uintptr_t start,
                        size_t size)
{
    struct code_map *map = mapping->map;
    for (uint32_t i = 0; i < KNOWN_FILES; i++)
        if (mapping->landmarks[i] - start < size)
            map->files[i] = (struct code_file){start, size, i + 1};
    const char *name = strrchr(path, '/') ? strrchr(path, '/') : path;
    const uint64_t hash = XXH3_64bits_withSeed(name, strlen(name), size) >> OFFSET_BITS;
    if (map->count < MAX_CODE_FILES)
        map->files[map->count++] = (struct code_file){start, size, hash | OTHER_FILE};
}

static int add_file(struct dl_phdr_info *file, size_t size, void *mapping)
{
    (void)size;
    for (size_t i = 0; i < file->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &file->dlpi_phdr[i];
        if (segment->p_type == PT_LOAD && segment->p_flags & PF_X)
            add_segment(mapping, file->dlpi_name, file->dlpi_addr + segment->p_vaddr,
                        segment->p_memsz);
    }
    return 0;
}

void code_map_make(struct code_map *map, const struct weft_model *model)
{
    struct mapping mapping = {
        map,
        {[MODEL_FILE] = model->handle ? (uintptr_t)model->handle : (uintptr_t)model->setup,
         [LIBRARY_FILE] = (uintptr_t)code_map_make},
    };
    *map = (struct code_map){.count = KNOWN_FILES};
    dl_iterate_phdr(add_file, &mapping);
}

uint64_t code_fingerprint(const struct weft_model *model)
{
    struct code_map map;
    code_map_make(&map, model);
    uint64_t hash = 0;
    for (uint32_t i = 0; i < KNOWN_FILES; i++) {
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers */
        hash = XXH3_64bits_withSeed((const void *)map.files[i].start, map.files[i].size, hash);
    }
    return hash;
}

/* What is in no file keeps its offset alone, which makes it a null or an invalid pointer. */
void translate_callback(const struct translator *translator, void *field)
{
    uint64_t word = 0;
    memcpy(&word, field, sizeof word);
    uint64_t translated = (uint32_t)word;
    const struct code_file *file = translator->map->files;
    for (const struct code_file *end = file + translator->map->count; word && file < end; file++) {
        if (translator->is_leaving ? word - file->start < file->size
                                   : word >> OFFSET_BITS == file->name) {
            translated = translator->is_leaving ? file->name << OFFSET_BITS | (word - file->start)
                                                : file->start + translated;
            break;
        }
    }
    memcpy(field, &translated, sizeof translated);
}
