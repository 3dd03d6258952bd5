#include "mm/commons.h"

#include <errno.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#ifndef MFD_NOEXEC_SEAL
#define MFD_NOEXEC_SEAL 8U
#endif

enum {
    LEAST_SIZE = 16 << 20,
    FEW_WINDOWS = 16,
    PLAIN_BYTES = 4 << 20, /* before huge pages begin, so that a small model stays small */
    COPY_STEP = 4 << 20,
};

/* Of the 128 TiB that a process has. The sanitizers keep most of them to themselves. */
#if defined(__SANITIZE_THREAD__) || defined(__SANITIZE_ADDRESS__)
static const size_t MOST_ADDRESSES = (size_t)16 << 30;
static const size_t LARGEST_SIZE = (size_t)256 << 20;
#else
static const size_t MOST_ADDRESSES = (size_t)40 << 40;
static const size_t LARGEST_SIZE = (size_t)1 << 40;
#endif

static void *reserve(size_t size, int protection)
{
    void *start = mmap(NULL, size, protection, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return start == MAP_FAILED ? NULL : start;
}

static size_t table_size(const struct commons *commons)
{
    return (commons->size >> commons->page_shift) * sizeof(uint32_t);
}

static void unmap(struct commons *commons)
{
    if (commons->base)
        munmap(commons->base, commons->size);
    if (commons->windows)
        munmap(commons->windows, commons->window_count * commons->size);
    if (commons->links)
        munmap(commons->links, 2 * table_size(commons));
    commons->base = commons->windows = NULL;
    commons->links = NULL;
}

static bool map(struct commons *commons)
{
    struct rlimit limit;
    size_t most = MOST_ADDRESSES;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur / 2 < most)
        most = limit.rlim_cur / 2;
    if (commons->size * (commons->window_count + 1) > most)
        return false;

    commons->base = reserve(commons->size, PROT_READ | PROT_WRITE);
    commons->links = reserve(2 * table_size(commons), PROT_READ | PROT_WRITE);
    if (commons->window_count)
        commons->windows = reserve(commons->window_count * commons->size, PROT_NONE);
    if (!commons->base || !commons->links || (commons->window_count && !commons->windows)) {
        unmap(commons);
        return false;
    }
    commons->owners = (_Atomic uint32_t *)((char *)commons->links + table_size(commons));
    return true;
}

bool commons_open(struct commons *commons, size_t bytes, uint32_t windows, void (*damaged)(void))
{
    *commons = (struct commons){
        .size = LEAST_SIZE,
        .page_shift = (uint32_t)__builtin_ctzl((size_t)sysconf(_SC_PAGESIZE)),
        .window_count = windows,
        .damaged = damaged,
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    while (commons->size < bytes && commons->size < LARGEST_SIZE)
        commons->size *= 2;
    while (!map(commons)) {
        const bool is_least = commons->size == LEAST_SIZE;
        if (commons->window_count > (is_least ? 1 : FEW_WINDOWS))
            commons->window_count /= 2;
        else if (!is_least)
            commons->size /= 2;
        else
            return false;
    }
    commons->room = commons->size >> commons->page_shift;
    if (bytes > 16 * (size_t)LEAST_SIZE) /* only a hint */
        (void)madvise(commons->base + PLAIN_BYTES, commons->size - PLAIN_BYTES, MADV_HUGEPAGE);
    return true;
}

void commons_close(struct commons *commons)
{
    unmap(commons);
}

/* Runs come in 1 to 8 pages, and then in four sizes to each doubling. It rounds *pages up. */
static size_t class_of(size_t *pages)
{
    if (*pages <= 8)
        return *pages;
    const size_t shift = (size_t)(61 - __builtin_clzl(*pages - 1));
    *pages = round_up(*pages, (size_t)1 << shift);
    return 4 * shift + (*pages >> shift);
}

static void set_owner(struct commons *commons, size_t first, size_t pages, uint32_t owner)
{
    for (size_t page = first; page < first + pages; page++)
        atomic_store_explicit(&commons->owners[page], owner + 1, memory_order_relaxed);
}

void *commons_take(struct commons *commons, struct arena *arena, size_t *size, uint32_t owner)
{
    if (*size > commons->size)
        return NULL;
    size_t pages = round_up(*size, commons_page(commons)) >> commons->page_shift;
    uint32_t *free_run = &commons->free_runs[class_of(&pages)];
    *size = pages << commons->page_shift;
    if (!arena_fits(arena, *size))
        return NULL;

    size_t first = SIZE_MAX;
    pthread_mutex_lock(&commons->lock);
    if (*free_run) {
        first = *free_run - 1;
        *free_run = commons->links[first];
    } else if (commons->top + pages <= commons->room) {
        first = commons->top;
        commons->top += pages;
    } else {
        budget_refused(arena->budget,
                       commons->room < commons->size >> commons->page_shift ? EFBIG : ENOMEM);
    }
    pthread_mutex_unlock(&commons->lock);
    if (first == SIZE_MAX)
        return NULL;
    set_owner(commons, first, pages, owner);
    arena_count(arena, (int64_t)*size);
    return commons->base + (first << commons->page_shift);
}

void commons_give(struct commons *commons, struct arena *arena, void *pages, size_t size)
{
    const size_t first = (size_t)((char *)pages - commons->base) >> commons->page_shift;
    size_t count = size >> commons->page_shift;
    set_owner(commons, first, count, NO_OWNER);
    arena_count(arena, -(int64_t)size);
    (void)madvise(pages, size, atomic_load(&commons->mapped) ? MADV_REMOVE : MADV_DONTNEED);

    pthread_mutex_lock(&commons->lock);
    uint32_t *free_run = &commons->free_runs[class_of(&count)];
    commons->links[first] = *free_run;
    *free_run = (uint32_t)first + 1;
    pthread_mutex_unlock(&commons->lock);
}

static bool map_file(int file, char *address, size_t offset, size_t size, int protection)
{
    return size == 0 ||
           mmap(address + offset, size, protection, MAP_SHARED | MAP_FIXED | MAP_NORESERVE, file,
                (off_t)offset) != MAP_FAILED;
}

/* Under vm.memfd_noexec some kernels insist on the seal, and those before 6.3 do not know it. */
static int create_file(void)
{
    const int file = memfd_create("weft", MFD_CLOEXEC | MFD_NOEXEC_SEAL);
    return file < 0 && errno == EINVAL ? memfd_create("weft", MFD_CLOEXEC) : file;
}

/* The limit on file size holds for a memfd too, and passing it would raise SIGXFSZ. */
static bool size_file(struct commons *commons, int file)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur < commons->size)
        commons->room = limit.rlim_cur >> commons->page_shift;
    errno = EFBIG;
    return commons->top <= commons->room &&
           ftruncate(file, (off_t)(commons->room << commons->page_shift)) == 0;
}

/* It goes a step at a time, so that little is ever in memory twice. */
static bool move_to_file(struct commons *commons, int file)
{
    const size_t used = commons->top << commons->page_shift;
    for (size_t done = 0; done < used;) {
        const size_t step = used - done < COPY_STEP ? used - done : COPY_STEP;
        if (pwrite(file, commons->base + done, step, (off_t)done) != (ssize_t)step ||
            !map_file(file, commons->base, done, step, PROT_READ | PROT_WRITE)) {
            errno = ENOMEM; /* also after a short write, or ENOSPC: this file's disk is memory */
            return false;
        }
        done += step;
    }
    return map_file(file, commons->base, used, commons->size - used, PROT_READ | PROT_WRITE);
}

bool commons_map_windows(struct commons *commons)
{
    pthread_mutex_lock(&commons->lock);
    bool mapped = atomic_load(&commons->mapped);
    if (!mapped) {
        const int file = create_file();
        mapped = file >= 0 && size_file(commons, file) && move_to_file(commons, file);
        for (uint32_t i = 0; mapped && i < commons->window_count; i++)
            mapped = map_file(file, commons_window(commons, i), 0, commons->size, PROT_NONE);
        if (file >= 0)
            close(file);
        atomic_store(&commons->mapped, mapped);
    }
    pthread_mutex_unlock(&commons->lock);
    return mapped;
}

bool commons_protect(const struct commons *commons, uint32_t window, size_t offset, size_t size,
                     bool open)
{
    return mprotect(commons_window(commons, window) + offset, size,
                    open ? PROT_READ | PROT_WRITE : PROT_NONE) == 0;
}
