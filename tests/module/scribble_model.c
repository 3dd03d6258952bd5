/* A model that writes its state and its heap in every way that C offers. An event hashes all of the
 * LP and then makes one kind of store, so any store that a rollback misses changes the digest. */
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <weft/weft.h>

/* NOLINTBEGIN(clang-analyzer-security.insecureAPI.*) */

#define APART __attribute__((noinline))

typedef uint32_t lanes __attribute__((vector_size(16)));

struct block {
    uint64_t words[9];
};

struct __attribute__((packed)) bits {
    uint8_t lead;
    uint64_t wide : 41;
    uint64_t odd : 23;
    uint32_t unaligned;
};

struct sheet {
    uint8_t byte, flag;
    uint16_t half;
    uint32_t word, atomic, expected;
    _Atomic uint32_t counter;
    int whole;
    uint64_t pun;
    float floats[2];
    double doubles[2];
    unsigned __int128 huge;
    lanes vector;
    struct bits bits;
    struct block block;
    uint32_t row[37];
    char text[48], digits[24];
    struct weft_random stream;

    /* These have padding or hold an address, so they are hashed by value. */
    long double extended[2];
    char *end;
};

struct state {
    struct sheet sheet, *on_heap;
    uint8_t *growing;
    size_t size;
    uint64_t hash;
};

APART static struct block block_of(uint64_t x)
{
    struct block block;
    for (size_t i = 0; i < 9; i++)
        block.words[i] = x + i;
    return block;
}

/* A compiler may take bytes that a builtin has read for bytes that have had their hook. */
APART static void store_after_copying(uint64_t *words, uint64_t x)
{
    uint64_t copy[9];
    memcpy(copy, words, sizeof copy);
    *words = x + copy[x % 9];
}

APART static void store_after_builtin(uint64_t *words, uint64_t x)
{
    uint64_t copy[9];
    __builtin_memcpy(copy, words, sizeof copy);
    *words = x - copy[x % 9];
}

APART static void store_after_comparing(uint64_t *words, uint64_t x)
{
    const int order = memcmp(words, words + 3, 24);
    *words = x + (order > 0);
}

APART static void store_wider(void *place, uint64_t x)
{
    *(volatile uint8_t *)place = 1;
    *(volatile uint64_t *)place = x;
}

static void write_plainly(struct sheet *s, uint64_t x, uint32_t way)
{
    /* clang-format off */
    switch (way % 22) {
    case 0: s->byte = (uint8_t)x; break;
    case 1: s->half = (uint16_t)x; break;
    case 2: s->word = (uint32_t)x; break;
    case 3: s->floats[0] = (float)x; break;
    case 4: s->doubles[0] = (double)x; break;
    case 5: s->huge = (unsigned __int128)x * x; break;
    case 6: s->extended[0] = (long double)x; break;
    case 7: s->vector += (uint32_t)x; break;
    case 8: s->vector[x % 4] = (uint32_t)x; break;
    case 9: s->bits.wide = x & 0x1ffffffffff; break;
    case 10: s->bits.odd = x & 0x7fffff; break;
    case 11: s->bits.unaligned = (uint32_t)x; break;
    case 12: s->block = block_of(x); break;
    case 13: s->block = (struct block){0}; break;
    case 14: { const struct block block = block_of(x); s->block = x % 2 ? block : block_of(~x); } break;
    case 15: for (uint32_t i = 0; i < 37; i++) s->row[i] += (uint32_t)x * i; break;
    case 16: for (uint32_t i = 0; i < x % 37; i++) s->row[i] = 0; break;
    case 17: store_after_copying(s->block.words, x); break;
    case 18: store_after_builtin(s->block.words, x); break;
    case 19: store_after_comparing(s->block.words, x); break;
    case 20: store_wider(&s->pun, x); break;
    default: (void)__builtin_add_overflow((uint32_t)x, 7U, &s->word);
    }
    /* clang-format on */
}

static void write_atomically(struct sheet *s, uint64_t x, uint32_t way)
{
    const int order = __ATOMIC_SEQ_CST;
    /* clang-format off */
    switch (way % 8) {
    case 0: __atomic_store_n(&s->atomic, (uint32_t)x, order); break;
    case 1: __atomic_exchange_n(&s->atomic, (uint32_t)x, order); break;
    case 2: __sync_fetch_and_xor(&s->atomic, (uint32_t)x); break;
    case 3: __atomic_compare_exchange_n(&s->atomic, &s->expected, (uint32_t)x, 0, order, order); break;
    case 4: (void)__atomic_test_and_set(&s->flag, order); break;
    case 5: __atomic_clear(&s->flag, order); break;
    case 6: { uint32_t old = s->counter; atomic_compare_exchange_strong(&s->counter, &old, 5); } break;
    default: s->counter += (uint32_t)x;
    }
    /* clang-format on */
}

WEFT_PRINTF(3) static void print_list(char *to, size_t room, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (room)
        vsnprintf(to, room, format, arguments);
    else
        vsprintf(to, format, arguments);
    va_end(arguments);
}

/* The last byte of `text` stays zero. */
static void write_text(struct sheet *s, uint64_t x, uint32_t way)
{
    char word[24];
    snprintf(word, sizeof word, "%" PRIu64, x >> x % 64);
    const size_t size = strlen(word);
    const bool has_room = strlen(s->text) + size < sizeof s->text;
    /* clang-format off */
    switch (way % 22) {
    case 0: memcpy(s->text, word, size); break;
    case 1: memcpy(&s->pun, &x, sizeof x); break;
    case 2: memcpy(&s->word, &x, sizeof s->word); break;
    case 3: memmove(s->text + 1, s->text, 16); break;
    case 4: (void)!mempcpy(s->text, word, size); break;
    case 5: memccpy(s->text, word, '3', size); break;
    case 6: memset(s->text, (int)(x % 26) + 'a', 24); break;
    case 7: bcopy(word, s->text, size); break;
    case 8: bzero(s->text, 8); break;
    case 9: explicit_bzero(s->text, size); break;
    case 10: strcpy(s->text, word); break;
    case 11: strcpy(s->text, "a constant"); break;
    case 12: (void)!stpcpy(s->text, word); break;
    case 13: strncpy(s->text, word, 40); break;
    case 14: (void)!stpncpy(s->text, word, 40); break;
    case 15: if (has_room) strcat(s->text, word); break;
    case 16: if (has_room) strncat(s->text, word, x % 5); break;
    case 17: sprintf(s->text, "<%s>", word); break;
    case 18: sprintf(s->text, "seven.."); break;
    case 19: s->whole = snprintf(s->text, x % 24, "%s!", word); break;
    case 20: print_list(s->text, x % 24, "%s?", word); break;
    default: print_list(s->text, 0, "(%s)", word);
    }
    /* clang-format on */
}

static int rising(const void *one, const void *other)
{
    return memcmp(one, other, sizeof(uint32_t));
}

static int falling(const void *one, const void *other, void *context)
{
    (void)context;
    return rising(other, one);
}

static void write_results(struct sheet *s, uint64_t x, uint32_t way)
{
    const double real = ldexp((double)(x % 1000 + 1), (int)(x % 11) - 13) - 4.3;
    /* clang-format off */
    switch (way % 19) {
    case 0: qsort(s->row, 37, sizeof *s->row, rising); break;
    case 1: qsort_r(s->row, 37, sizeof *s->row, falling, NULL); break;
    case 2: frexp(real, &s->whole); break;
    case 3: frexpf((float)real, &s->whole); break;
    case 4: frexpl(real, &s->whole); break;
    case 5: modf(real, s->doubles); break;
    case 6: modff((float)real, s->floats); break;
    case 7: modfl(real, s->extended); break;
    case 8: remquo(real, 0.3, &s->whole); break;
    case 9: remquof((float)real, 0.3F, &s->whole); break;
    case 10: remquol(real, 0.3, &s->whole); break;
    case 11: sincos(real, s->doubles, s->doubles + 1); break;
    case 12: sincosf((float)real, s->floats, s->floats + 1); break;
    case 13: sincosl(real, s->extended, s->extended + 1); break;
    case 14: lgamma_r(real, &s->whole); break;
    case 15: lgammaf_r((float)real, &s->whole); break;
    case 16: lgammal_r(real, &s->whole); break;
    case 17: weft_uniform(&s->stream); break;
    default: weft_normal(&s->stream, 0, 1);
    }
    /* clang-format on */
}

static void write_ends(struct sheet *s, uint64_t x, uint32_t way)
{
    snprintf(s->digits, sizeof s->digits, "%" PRIu64, x >> (x % 56 + 8));
    /* clang-format off */
    switch (way % 9) {
    case 0: strtod(s->digits, &s->end); break;
    case 1: strtof(s->digits, &s->end); break;
    case 2: strtold(s->digits, &s->end); break;
    case 3: strtol(s->digits, &s->end, 10); break;
    case 4: strtoul(s->digits, &s->end, 10); break;
    case 5: strtoll(s->digits, &s->end, 10); break;
    case 6: strtoull(s->digits, &s->end, 10); break;
    case 7: strtoimax(s->digits, &s->end, 10); break;
    default: strtoumax(s->digits, &s->end, 10);
    }
    /* clang-format on */
}

/* NOLINTEND(clang-analyzer-security.insecureAPI.*) */

static uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const uint8_t *)bytes)[i]) * 0x100000001b3;
    return hash;
}

static uint64_t hash_sheet(uint64_t hash, const struct sheet *s)
{
    const double rest[] = {(double)s->extended[0], (double)s->extended[1],
                           s->end ? (double)(s->end - s->digits) : -1};
    return hash_bytes(hash_bytes(hash, s, offsetof(struct sheet, extended)), rest, sizeof rest);
}

static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    static void (*const WRITERS[])(struct sheet *, uint64_t, uint32_t) = {
        write_plainly, write_plainly, write_atomically, write_text,
        write_text,    write_results, write_results,    write_ends};
    (void)event;
    struct state *state = lp->state;
    state->hash = hash_sheet(hash_sheet(state->hash, &state->sheet), state->on_heap);
    state->hash = hash_bytes(state->hash, state->growing, state->size);

    const uint64_t x = weft_random_bits(lp->random);
    const uint32_t way = weft_index(lp->random, UINT32_MAX);
    const uint32_t writer = weft_index(lp->random, 9);
    if (writer < 8) {
        WRITERS[writer](weft_index(lp->random, 2) ? &state->sheet : state->on_heap, x, way);
    } else {
        state->size = 1 + way % 300;
        state->growing = weft_realloc(lp, state->growing, state->size);
        state->growing[x % state->size] = (uint8_t)x;
    }
    weft_send(lp, weft_index(lp->random, lp->lps), weft_exponential(lp->random, 1), 0, NULL, 0);
}

static void init(struct weft_lp *lp)
{
    struct state *state = lp->state;
    state->on_heap = weft_malloc(lp, sizeof *state->on_heap);
    state->sheet.stream = weft_random_stream(1, lp->id);
    state->on_heap->stream = weft_random_stream(2, lp->id);
    for (int i = 0; i < 4; i++)
        weft_send(lp, lp->id, weft_exponential(lp->random, 1), 0, NULL, 0);
}

static void setup(struct weft_setup *setup)
{
    setup->lps = 8;
}

static void finish(struct weft_lp *lp)
{
    const struct state *state = lp->state;
    WEFT_ROW(lp, 0, lp->id, state->hash >> 12);
}

WEFT_MODEL(scribble_model) = {
    .name = "scribble",
    .tables = (const struct weft_table[]){{"hashes", "lp,hash", "of all that each LP held"}, {0}},
    .state_size = sizeof(struct state),
    .setup = setup,
    .init = init,
    .handle = handle,
    .finish = finish,
};
