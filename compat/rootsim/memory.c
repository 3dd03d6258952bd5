/* rs_malloc and its kin. A block is the LP's nook or comes from its heap. In LP_FINI, where Weft
 * lets no heap change, new blocks come from malloc and only they are really freed. */
#include <errno.h>
#include <string.h>

#include "compat/rootsim/lps.h"

static const uint64_t FROM_MALLOC = UINT64_C(0xf1e1d0c0ffee5eed);
static const size_t LARGEST = PTRDIFF_MAX - 64;

/* Ahead of every block but the nook. */
struct header {
    _Alignas(max_align_t) size_t size;
    uint64_t origin;
};

static struct header *header_of(void *block)
{
    return (struct header *)block - 1;
}

static bool may_allocate(const char *function, size_t size)
{
    if (!this_lp)
        refuse_outsider(function);
    else if (size > LARGEST)
        errno = ENOMEM;
    return this_lp && size > 0 && size <= LARGEST;
}

/* Zeroed. */
static void *allocate(struct weft_lp *lp, size_t size)
{
    struct seat *seat = lp->state;
    if (size <= NOOK_BYTES && !seat->is_nook_taken) {
        seat->is_nook_taken = true;
        return memset(seat->nook, 0, NOOK_BYTES);
    }
    const size_t whole = sizeof(struct header) + size;
    struct header *header = session.is_finishing ? calloc(1, whole) : weft_malloc(lp, whole);
    WEFT_CHECK(lp, header, "the system has no room for %zu more bytes", size);
    *header = (struct header){size, session.is_finishing ? FROM_MALLOC : 0};
    return header + 1;
}

static void check_nook(struct weft_lp *lp, const char *function)
{
    WEFT_CHECK(lp, ((const struct seat *)lp->state)->is_nook_taken,
               "%s got a block that is already free", function);
}

static void release(struct weft_lp *lp, void *block)
{
    struct seat *seat = lp->state;
    if (block == seat->nook) {
        check_nook(lp, "rs_free");
        seat->is_nook_taken = false;
    } else if (!session.is_finishing) {
        weft_free(lp, header_of(block));
    } else if (header_of(block)->origin == FROM_MALLOC) {
        free(header_of(block));
    }
}

static void *move(struct weft_lp *lp, void *block, size_t old_size, size_t size)
{
    void *moved = memcpy(allocate(lp, size), block, old_size < size ? old_size : size);
    release(lp, block);
    return moved;
}

static void *resize(struct weft_lp *lp, void *block, size_t size)
{
    if (block == ((struct seat *)lp->state)->nook) {
        check_nook(lp, "rs_realloc");
        return size <= NOOK_BYTES ? block : move(lp, block, NOOK_BYTES, size);
    }
    if (session.is_finishing)
        return move(lp, block, header_of(block)->size, size);
    struct header *header = weft_realloc(lp, header_of(block), sizeof *header + size);
    header->size = size;
    return header + 1;
}

void *rs_malloc(size_t size)
{
    return may_allocate("rs_malloc", size) ? allocate(this_lp, size) : NULL;
}

void *rs_calloc(size_t count, size_t size)
{
    size_t total = 0;
    if (__builtin_mul_overflow(count, size, &total))
        total = SIZE_MAX;
    return may_allocate("rs_calloc", total) ? allocate(this_lp, total) : NULL;
}

void *rs_realloc(void *block, size_t size)
{
    if (!may_allocate("rs_realloc", size))
        return NULL;
    return block ? resize(this_lp, block, size) : allocate(this_lp, size);
}

void rs_free(void *block)
{
    if (block && this_lp)
        release(this_lp, block);
    else if (block)
        refuse_outsider("rs_free");
}
