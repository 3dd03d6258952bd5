#include "engine/sharing/journal.h"

#include "engine/state/checkpoint.h"

enum { ALIGNMENT = 16 }; /* a copy lies as its original does, up to this */

void journal_reads(struct worker *worker)
{
    const struct visitor *visitor = visitor_of(worker);
    if (visitor->unrepeatable) {
        checkpoint_seal(visitor->own);
        return;
    }
    size_t size = 0;
    for (size_t i = 0; i < visitor->hosts.count; i++)
        size += visitor->hosts.items[i].stored;
    char *to = checkpoint_add(worker, visitor->own, JOURNAL_READS, size);
    for (size_t i = 0; to && i < visitor->pieces.count; i++) {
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

void journal_load_reads(struct worker *worker, const struct event *reads)
{
    struct visitor *visitor = visitor_of(worker);
    visitor->stand_ins.count = visitor->stand_in_bytes.count = visitor->stand_ins_used = 0;
    if (!reads)
        return;
    PATCH_EACH (patch, reads + 1, reads->size) {
        const size_t skew = (uintptr_t)patch->address % ALIGNMENT;
        *ARRAY_ADD(&worker->arena, visitor->stand_ins, 1) =
            (struct piece){.bytes = patch->address,
                           .size = patch->size,
                           .copy = visitor->stand_in_bytes.count + skew};
        const size_t room = round_up(skew + patch->size, ALIGNMENT);
        memcpy(ARRAY_ADD(&worker->arena, visitor->stand_in_bytes, room) + skew, patch + 1,
               patch->size);
    }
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

const void *journal_original(const struct worker *worker, const void *pointer)
{
    const struct visitor *visitor = visitor_of(worker);
    const size_t copy = (uintptr_t)pointer - (uintptr_t)visitor->stand_in_bytes.items;
    if (copy >= visitor->stand_in_bytes.count)
        return pointer;
    const struct piece *piece = &visitor->stand_ins.items[visitor->stand_ins.count - 1];
    while (piece > visitor->stand_ins.items && piece->copy > copy)
        piece--;
    return piece->bytes + (copy - piece->copy);
}
