#include "engine/results/rows.h"

#include "engine/kernel/world.h"
#include "engine/results/writer.h"

void rows_keep_pending(struct worker *worker, struct pending_rows *pending)
{
    struct rows *rows = &worker->rows;
    pending->notes = arena_grow(&worker->arena, pending->notes, &pending->capacity, pending->count,
                                pending->count + 1, sizeof(struct event *));
    struct event *note =
        history_note(&worker->history, event_as(*worker->event, EVENT_DATA, (uint32_t)rows->size));
    memcpy(note + 1, rows->bytes, rows->size);
    pending->notes[pending->count++] = note;
    rows->size = 0;
}

void rows_commit(struct worker *worker, struct pending_rows *pending, const struct event *gvt)
{
    size_t kept = 0;
    for (size_t i = 0; i < pending->count; i++) {
        struct event *note = pending->notes[i];
        if (__atomic_load_n(&note->target, __ATOMIC_RELAXED) == STRUCK_OUT)
            continue;
        if (!event_before(note, gvt, worker->world->plan.seed))
            pending->notes[kept++] = note;
        else
            event_copy(event_list_add(&worker->final_rows, &worker->chunks, event_bytes(note)),
                       note);
    }
    pending->count = kept;
    rows_hand_over(worker);
}

void rows_keep_by_lp(struct worker *worker)
{
    struct rows *rows = &worker->rows;
    if (!rows->size)
        return;
    const struct event key =
        event_as((struct event){.time = worker->handle.id}, EVENT_DATA, (uint32_t)rows->size);
    struct event *kept = event_list_add(&worker->final_rows, &worker->chunks, event_bytes(&key));
    *kept = key;
    memcpy(kept + 1, rows->bytes, rows->size);
    rows->size = 0;
}

void rows_hand_over(struct worker *worker)
{
    inbox_post(&worker->world->final_rows, event_list_take(&worker->final_rows));
}

bool rows_write_final(struct worker *worker)
{
    return rows_write(worker, inbox_collect(&worker->world->final_rows));
}

bool rows_write(struct worker *worker, struct chunk *chunks)
{
    const struct world *world = worker->world;
    if (!chunks)
        return true;
    size_t count = 0;
    for (const struct chunk *chunk = chunks; chunk; chunk = chunk->next)
        CHUNK_EACH(event, chunk)
            count++;

    struct event_index index = {0};
    event_sort(&index, &worker->arena, chunks, count, world->plan.seed);
    bool written = true;
    for (size_t i = 0; i < count && written; i++) {
        const struct event *rows = index.entries[i].event;
        written = writer_add(world->writer, (const char *)(rows + 1), rows->size);
    }
    event_index_free(&index, &worker->arena);
    chunk_give_all(&worker->chunks, chunks);
    return written;
}
