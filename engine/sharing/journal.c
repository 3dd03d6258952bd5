#include "engine/sharing/journal.h"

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
        visitor->unrepeatable = true;
}

/* The entry holds the number of calls, their offsets, and a patch for each piece. */
void journal_reads(struct worker *worker)
{
    const struct visitor *visitor = visitor_of(worker);
    if (visitor->unrepeatable) {
        checkpoint_seal(visitor->own);
        return;
    }
    const size_t calls = visitor->calls.count;
    size_t size = (1 + calls) * sizeof calls;
    for (size_t i = 0; i < visitor->hosts.count; i++)
        size += visitor->hosts.items[i].stored;
    char *to = checkpoint_add(worker, visitor->own, JOURNAL_READS, size);
    if (!to)
        return;
    to = mempcpy(to, &calls, sizeof calls);
    if (calls)
        to = mempcpy(to, visitor->calls.items, calls * sizeof calls);
    for (size_t i = 0; i < visitor->pieces.count; i++) {
        const struct piece *piece = &visitor->pieces.items[i];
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

void journal_load_reads(struct worker *worker, const struct event *next)
{
    struct visitor *visitor = visitor_of(worker);
    visitor->stand_ins.count = visitor->stand_in_bytes.count = visitor->stand_ins_used = 0;
    visitor->next_call = visitor->last_call;
    if (!journal_entry_is(next, JOURNAL_READS))
        return;
    const size_t *calls = (const size_t *)(next + 1);
    visitor->next_call = calls + 1;
    visitor->last_call = calls + 1 + *calls;
    PATCH_EACH(patch, visitor->last_call, next->size - (1 + *calls) * sizeof *calls)
        make_stand_in(worker, patch);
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
