#include "engine/verify/library.h"

#include <dlfcn.h>
#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

/* NOLINTBEGIN(performance-no-int-to-ptr): the loader gives addresses as numbers */

static bool protect(struct span span, int access)
{
    const uintptr_t first = span.start & ~((uintptr_t)getpagesize() - 1);
    return mprotect((void *)first, span.start + span.size - first, access) == 0;
}

/* The loader has made the addresses in the dynamic section absolute. */
static uintptr_t dynamic_entry(const struct link_map *object, Elf64_Sxword tag)
{
    const Elf64_Dyn *entry = object->l_ld;
    while (entry->d_tag != DT_NULL && entry->d_tag != tag)
        entry++;
    return entry->d_tag == tag ? entry->d_un.d_val : 0;
}

static void redirect_table(const struct link_map *object, Elf64_Sxword table, Elf64_Sxword size,
                           any_function *(*choose)(const char *name))
{
    const Elf64_Sym *symbols = (const Elf64_Sym *)dynamic_entry(object, DT_SYMTAB);
    const char *names = (const char *)dynamic_entry(object, DT_STRTAB);
    const Elf64_Rela *relocations = (const Elf64_Rela *)dynamic_entry(object, table);
    const size_t count = dynamic_entry(object, size) / sizeof *relocations;
    for (size_t i = 0; symbols && names && relocations && i < count; i++) {
        const Elf64_Sym *symbol = &symbols[ELF64_R_SYM(relocations[i].r_info)];
        any_function *stand_in =
            symbol->st_shndx == SHN_UNDEF ? choose(names + symbol->st_name) : NULL;
        const struct span slot = {object->l_addr + relocations[i].r_offset, sizeof stand_in};
        if (stand_in && protect(slot, PROT_READ | PROT_WRITE))
            memcpy((void *)slot.start, &stand_in, sizeof stand_in);
    }
}

/* NOLINTEND(performance-no-int-to-ptr) */

const struct link_map *library_of(const void *address)
{
    Dl_info info;
    struct link_map *object = NULL;
    return address && dladdr1(address, &info, (void **)&object, RTLD_DL_LINKMAP) ? object : NULL;
}

void library_redirect(const void *library, any_function *(*choose)(const char *name))
{
    const struct link_map *object = library_of(library);
    if (!object)
        return;
    redirect_table(object, DT_JMPREL, DT_PLTRELSZ, choose);
    redirect_table(object, DT_RELA, DT_RELASZ, choose);
}

struct search {
    const void *sought;
    struct span found;
};

/* Some linkers make two writable segments, of which the later has the variables. */
static int find_globals(struct dl_phdr_info *object, size_t size, void *data)
{
    (void)size;
    struct search *search = data;
    if (object->dlpi_addr != ((const struct link_map *)search->sought)->l_addr)
        return 0;
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const Elf64_Phdr *segment = &object->dlpi_phdr[i];
        if (segment->p_type == PT_LOAD && (segment->p_flags & (PF_W | PF_X)) == PF_W)
            search->found = (struct span){object->dlpi_addr + segment->p_vaddr, segment->p_memsz};
    }
    return 1;
}

struct span library_protect(const void *library)
{
    struct search search = {.sought = library_of(library)};
    if (search.sought)
        dl_iterate_phdr(find_globals, &search);
    return search.found.size && protect(search.found, PROT_READ) ? search.found : (struct span){0};
}

static int find_thread_locals(struct dl_phdr_info *object, size_t size, void *data)
{
    (void)size;
    struct search *search = data;
    for (size_t i = 0; object->dlpi_tls_data && i < object->dlpi_phnum; i++) {
        const struct span span = {(uintptr_t)object->dlpi_tls_data, object->dlpi_phdr[i].p_memsz};
        if (object->dlpi_phdr[i].p_type == PT_TLS && span_holds(span, search->sought))
            search->found = span;
    }
    return search->found.size > 0;
}

struct span library_thread_locals(const void *address)
{
    struct search search = {.sought = address};
    dl_iterate_phdr(find_thread_locals, &search);
    return search.found;
}
