#include "engine/sharing/journal.h"

#include "engine/sharing/window.h"
#include "engine/state/checkpoint.h"

enum {
    ALIGNMENT = 16, /* a copy lies as its original does, up to this */
    MOST_CALLS = 1 << 16,
};

void journal_note_call(struct worker *worker, size_t offset)
{
    struct visitor *visitor = visitor_of(worker);
    if (visitor->calls.count < MOST_CALLS)
        *ARRAY_ADD(&worker->arena, visitor->calls, 1) = offset;
    else
        visitor_limit(visitor, REPEAT_NEVER);
}

/* The entry holds the number of calls, their offsets, and a patch for each piece, the oldest last
 * if they are to overlap. */
void journal_reads(struct worker *worker)
{
    const struct visitor *visitor = visitor_of(worker);
    const bool in_window = visitor->repeat == REPEAT_IN_WINDOW;
    if (visitor->repeat == REPEAT_NEVER ||
        (in_window && !(visitor->window && windows_are_private(worker->world)))) {
        checkpoint_seal(visitor->own);
        return;
    }
    const size_t calls = visitor->calls.count;
    size_t size = (1 + calls) * sizeof calls;
    for (size_t i = 0; i < visitor->hosts.count; i++)
        size += visitor->hosts.items[i].stored;
    char *to = checkpoint_add(worker, visitor->own,
                              in_window ? JOURNAL_WINDOW_READS : JOURNAL_READS, size);
    if (!to)
        return;
    to = mempcpy(to, &calls, sizeof calls);
    if (calls)
        to = mempcpy(to, visitor->calls.items, calls * sizeof calls);
    for (size_t i = 0, count = visitor->pieces.count; i < count; i++) {
        const struct piece *piece = &visitor->pieces.items[in_window ? count - 1 - i : i];
        to = patch_write(to, piece->bytes, visitor->copies.items + piece->copy, piece->size);
    }
}

void journal_writes(struct worker *worker, const struct host *host)
{
    const struct visitor *visitor = visitor_of(worker);
    char *to = checkpoint_add(worker, host->lp, JOURNAL_WRITES, host->stored);
    for (uint32_t at = host->newest; to && at != NO_PIECE;) {
        const struct piece *piece = &visitor->pieces.items[at];
        to = patch_write(to, piece->bytes, piece->bytes, piece->size);
        at = piece->older;
    }
}

static void make_stand_in(struct worker *worker, const struct patch *patch)
{
    struct visitor *visitor = visitor_of(worker);
    const size_t skew = (uintptr_t)patch->address % ALIGNMENT;
    *ARRAY_ADD(&worker->arena, visitor->stand_ins, 1) = (struct piece){
        .bytes = patch->address, .size = patch->size, .copy = visitor->stand_in_bytes.count + skew};
    const size_t room = round_up(skew + patch->size, ALIGNMENT);
    memcpy(ARRAY_ADD(&worker->arena, visitor->stand_in_bytes, room) + skew, patch + 1, patch->size);
}

void journal_load_reads(struct worker *worker, uint32_t id, const struct event *next)
{
    struct visitor *visitor = visitor_of(worker);
    visitor->stand_ins.count = visitor->stand_in_bytes.count = visitor->stand_ins_used = 0;
    visitor->next_call = visitor->last_call;
    visitor->stands_in_window = journal_entry_is(next, JOURNAL_WINDOW_READS);
    if (!visitor->stands_in_window && !journal_entry_is(next, JOURNAL_READS))
        return;
    const size_t *calls = (const size_t *)(next + 1);
    visitor->next_call = calls + 1;
    visitor->last_call = calls + 1 + *calls;
    if (visitor->stands_in_window && !visitor->blank_window)
        visitor->blank_window = window_blank(worker, id);

    const char *base = worker->world->sharing->commons.base;
    PATCH_EACH (patch, visitor->last_call, next->size - (1 + *calls) * sizeof *calls) {
        if (visitor->stands_in_window)
            memcpy(visitor->blank_window + (patch->address - base), patch + 1, patch->size);
        else
            make_stand_in(worker, patch);
    }
}

size_t journal_repeat_call(struct worker *worker, size_t offset)
{
    struct visitor *visitor = visitor_of(worker);
    return visitor->next_call != visitor->last_call ? *visitor->next_call++ : offset;
}

/* The event asks for its pieces in the order that it did, and now and then for an earlier one. */
char *journal_stand_in(struct worker *worker, char *bytes, size_t size)
{
    struct visitor *visitor = visitor_of(worker);
    if (visitor->stands_in_window && !heap_spans(worker->lp->heap, bytes, size))
        return visitor->blank_window + (bytes - worker->world->sharing->commons.base);
    const size_t next = visitor->stand_ins_used;
    for (size_t i = next + (next < visitor->stand_ins.count); size && i-- > 0;) {
        const struct piece *piece = &visitor->stand_ins.items[i];
        if (piece_holds(piece, bytes, size)) {
            visitor->stand_ins_used += i == next;
            return visitor->stand_in_bytes.items + piece->copy + (bytes - piece->bytes);
        }
    }
    return bytes;
}

void journal_end_replay(struct worker *worker)
{
    struct visitor *visitor = visitor_of(worker);
    if (visitor->blank_window)
        window_unblank(worker, visitor->blank_window);
    visitor->blank_window = NULL;
}
