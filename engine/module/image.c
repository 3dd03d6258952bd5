#include "engine/module/image.h"

#include <elf.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "engine/module/files.h"

#ifdef __aarch64__
enum { THIS_MACHINE = EM_AARCH64 };
#else
enum { THIS_MACHINE = EM_X86_64 };
#endif

static const char DAMAGED[] = "it is damaged or cut short";

struct bytes {
    const char *start;
    size_t size;
};

static bool holds(struct bytes file, uint64_t offset, uint64_t size)
{
    return offset <= file.size && size <= file.size - offset;
}

/* Copies an item of a table, if it lies inside the file. */
static bool take(struct bytes file, uint64_t table, uint64_t index, void *item, size_t size)
{
    if (!holds(file, table, (index + 1) * size))
        return false;
    memcpy(item, file.start + table + index * size, size);
    return true;
}

static bool is_from_linker(const char *name)
{
    return strncmp(name, "_ITM_", 5) == 0 || strcmp(name, "__gmon_start__") == 0 ||
           strcmp(name, "__cxa_finalize") == 0;
}

/* The zero byte after the file ends any name. */
static bool read_symbols(struct bytes file, const Elf64_Shdr *symbols, const Elf64_Shdr *names,
                         struct image *image)
{
    for (uint64_t i = 1; i < symbols->sh_size / sizeof(Elf64_Sym); i++) {
        Elf64_Sym symbol;
        if (!take(file, symbols->sh_offset, i, &symbol, sizeof symbol) ||
            !holds(file, names->sh_offset, symbol.st_name))
            return false;
        const char *name = file.start + names->sh_offset + symbol.st_name;
        if (symbol.st_shndx == SHN_UNDEF && !is_from_linker(name))
            words_add(&image->imports, "%s", name);
        else if (strncmp(name, EXPORT_PREFIX, strlen(EXPORT_PREFIX)) == 0)
            words_add(&image->models, "%s", name + strlen(EXPORT_PREFIX));
    }
    return true;
}

static const char *parse(struct bytes file, struct image *image)
{
    Elf64_Ehdr header;
    if (!take(file, 0, 0, &header, sizeof header) || memcmp(header.e_ident, ELFMAG, SELFMAG) != 0)
        return "it is neither a .c file nor a shared library";
    if (header.e_ident[EI_CLASS] != ELFCLASS64 || header.e_machine != THIS_MACHINE)
        return "it was built for another kind of processor";
    if (header.e_type != ET_DYN)
        return "it was not linked with -shared";
    /* The table of sections comes last, so a file that is cut short fails here, before dlopen. */
    for (uint32_t i = 0; i < header.e_shnum; i++) {
        Elf64_Shdr section;
        Elf64_Shdr names;
        if (!take(file, header.e_shoff, i, &section, sizeof section))
            return DAMAGED;
        if (section.sh_type == SHT_DYNSYM &&
            !(take(file, header.e_shoff, section.sh_link, &names, sizeof names) &&
              read_symbols(file, &section, &names, image)))
            return DAMAGED;
    }
    return image->imports.is_incomplete || image->models.is_incomplete ? strerror(ENOMEM) : NULL;
}

const char *image_read(const char *path, struct image *image)
{
    *image = (struct image){0};
    size_t size = 0;
    char *start = file_read(path, &size);
    if (!start)
        return strerror(errno);
    const char *fault = parse((struct bytes){start, size}, image);
    free(start);
    return fault;
}

static void find_symbols(struct bytes file, const Elf64_Shdr *symbols, const Elf64_Shdr *texts,
                         uint64_t address, struct words *names)
{
    Elf64_Sym symbol;
    for (uint64_t i = 1; i < symbols->sh_size / sizeof symbol &&
                         take(file, symbols->sh_offset, i, &symbol, sizeof symbol);
         i++)
        if (address - symbol.st_value < symbol.st_size &&
            ELF64_ST_TYPE(symbol.st_info) != STT_TLS &&
            holds(file, texts->sh_offset, symbol.st_name))
            words_add(names, "%s", file.start + texts->sh_offset + symbol.st_name);
}

void image_symbols_at(const char *path, uint64_t address, struct words *names)
{
    size_t size = 0;
    char *start = file_read(path, &size);
    const struct bytes file = {start, size};
    Elf64_Ehdr header;
    if (!start || !take(file, 0, 0, &header, sizeof header))
        header.e_shnum = 0;
    for (uint32_t i = 0; i < header.e_shnum; i++) {
        Elf64_Shdr section;
        Elf64_Shdr texts;
        if (take(file, header.e_shoff, i, &section, sizeof section) &&
            (section.sh_type == SHT_SYMTAB || section.sh_type == SHT_DYNSYM) &&
            take(file, header.e_shoff, section.sh_link, &texts, sizeof texts))
            find_symbols(file, &section, &texts, address, names);
    }
    free(start);
}
