#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include <criterion/criterion.h>

#include "mm/allocator.h"

enum { MAX_EXTENTS = 256 };

struct extents {
    uintptr_t start[MAX_EXTENTS], end[MAX_EXTENTS];
    size_t count;
};

static void remember(void *context, void *start, size_t size)
{
    struct extents *seen = context;
    if (seen->count == MAX_EXTENTS)
        return;
    seen->start[seen->count] = (uintptr_t)start;
    seen->end[seen->count++] = (uintptr_t)start + size;
}

static bool covers(const struct extents *seen, const char *byte)
{
    for (size_t i = 0; i < seen->count; i++)
        if (seen->start[i] <= (uintptr_t)byte && (uintptr_t)byte < seen->end[i])
            return true;
    return false;
}

Test(allocator, its_watcher_has_seen_all_that_it_hands_out_and_no_more)
{
    struct extents seen = {0};
    struct allocator *watched = allocator_open(false, &(struct extent_watcher){remember, &seen});
    struct allocator *other = allocator_open(false, NULL);
    cr_assert(watched && other);
    for (size_t size = 8; size <= 8 << 20; size *= 4) {
        const char *plain = allocator_take(watched, size);
        const char *zeroed = allocator_take_zeroed(watched, size, 128);
        cr_expect(covers(&seen, plain) && covers(&seen, plain + size - 1), "%zu bytes", size);
        cr_expect(covers(&seen, zeroed) && covers(&seen, zeroed + size - 1), "%zu bytes", size);
        cr_expect(!covers(&seen, allocator_take(other, size)), "%zu bytes", size);
    }
    allocator_close(other);
    allocator_close(watched);
}

static unsigned long mapped_pages(void)
{
    char line[128] = "";
    FILE *file = fopen("/proc/self/statm", "re");
    cr_assert(file && fgets(line, sizeof line, file) && fclose(file) == 0);
    return strtoul(line, NULL, 10);
}

Test(allocator, gives_back_its_addresses_when_closed)
{
    const unsigned long before = mapped_pages();
    for (int i = 0; i < 200; i++) {
        struct allocator *allocator = allocator_open(false, NULL);
        cr_assert(allocator && allocator_take(allocator, 1000));
        allocator_close(allocator);
    }
    cr_expect_lt(mapped_pages(), before + 10000);
}
