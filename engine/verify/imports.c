#include "engine/verify/imports.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "engine/kernel/guard.h"
#include "engine/verify/audit.h"
#include "engine/verify/library.h"
#include "engine/verify/spans.h"

enum { TIME_SHIFT = 1000003 }; /* seconds */

/* A block that the running callback has taken from libc and not yet freed. */
struct loan {
    struct span span; /* first */
    void *block;
    const char *function; /* that gave it */
    void *caller;
    uint64_t turn;        /* the worker's count of callbacks then */
    struct caption actor; /* as in a finding */
};

static struct spans loans;

static bool is_stepped(const struct worker *worker)
{
    return worker && worker->world->plan.layer.is_stepped;
}

static void *lend(void *block, size_t size, const char *function, void *caller)
{
    const struct worker *worker = guard_current();
    struct loan loan = {
        .span = {(uintptr_t)block, size}, .block = block, .function = function, .caller = caller};
    if (is_stepped(worker)) {
        loan.turn = atomic_load(&worker->callbacks);
        loan.actor = worker->world->plan.layer.inspector->actor();
    }
    if (block && !spans_add(&loans, &loan.span, sizeof loan))
        guard_exhausted();
    return block;
}

bool imports_lent(const void *address)
{
    return spans_around(&loans, address) != NULL;
}

bool imports_lent_this_turn(const void *address)
{
    const struct loan *loan = spans_around(&loans, address);
    return loan && loan->turn == atomic_load(&guard_current()->callbacks);
}

bool imports_find_kept(const struct worker *worker, struct finding *finding)
{
    const struct loan *loan = spans_any(&loans);
    if (!loan)
        return false;
    finding_make(finding, worker, FAULT_MALLOC, "it keeps a block from plain %s, which %s",
                 loan->function,
                 is_stepped(worker) ? "no run accounts for or frees" : "a rollback cannot restore");
    finding->actor = loan->actor;
    finding->frames[finding->frame_count++] = loan->caller;
    return true;
}

void imports_forget(void)
{
    for (struct loan *loan; (loan = spans_any(&loans));) {
        void *block = loan->block;
        spans_remove(&loans, loan);
        free(block);
    }
}

#define LEND(function, block, size) lend(block, size, #function, __builtin_return_address(0))

static void *in_place_of_malloc(size_t size)
{
    return LEND(malloc, malloc(size), size);
}

static void *in_place_of_calloc(size_t count, size_t size)
{
    return LEND(calloc, calloc(count, size), count * size);
}

static void *in_place_of_aligned_alloc(size_t alignment, size_t size)
{
    return LEND(aligned_alloc, aligned_alloc(alignment, size), size);
}

static int in_place_of_posix_memalign(void **block, size_t alignment, size_t size)
{
    undo_note(block, sizeof *block);
    const int error = posix_memalign(block, alignment, size);
    LEND(posix_memalign, error ? NULL : *block, size);
    return error;
}

static void *resize(void *block, size_t size)
{
    struct loan *loan = spans_around(&loans, block);
    void *moved = realloc(block, size);
    if (moved || size == 0)
        spans_remove(&loans, loan);
    return moved;
}

static void *in_place_of_realloc(void *block, size_t size)
{
    return LEND(realloc, resize(block, size), size);
}

static void *in_place_of_reallocarray(void *block, size_t count, size_t size)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes))
        return NULL;
    return LEND(reallocarray, resize(block, bytes), bytes);
}

static char *in_place_of_strdup(const char *text)
{
    return LEND(strdup, strdup(text), strlen(text) + 1);
}

static char *in_place_of_strndup(const char *text, size_t most)
{
    return LEND(strndup, strndup(text, most), strnlen(text, most) + 1);
}

WEFT_PRINTF(2) static int in_place_of_asprintf(char **text, const char *format, ...)
{
    undo_note(text, sizeof *text);
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(text, format, arguments);
    va_end(arguments);
    LEND(asprintf, length < 0 ? NULL : *text, (size_t)length + 1);
    return length;
}

static void in_place_of_free(void *block)
{
    spans_remove(&loans, spans_around(&loans, block));
    free(block);
}

WEFT_NORETURN static void refuse(enum fault fault, const char *function)
{
    const char *what = fault == FAULT_CLOCK          ? "which reads the clock"
                       : is_stepped(guard_current()) ? "which all threads and all runs share"
                       : fault == FAULT_CHANCE       ? "whose numbers no rollback takes back"
                                               : "whose input or output no rollback takes back";
    if (strncmp(function, "__isoc", strlen("__isoc")) == 0) /* as in __isoc99_fscanf */
        function = strchr(function + 2, '_') + 1;
    struct finding finding;
    finding_make(&finding, guard_current(), fault, "it calls %s, %s", function, what);
    audit_accuse(&finding);
}

/* clang-format off */
#define ALLOCATORS(X) \
    X(malloc) X(calloc) X(aligned_alloc) X(posix_memalign) X(realloc) X(reallocarray) X(strdup) \
    X(strndup) X(asprintf) X(free)
#define CHANCES(X) \
    X(rand) X(random) X(drand48) X(lrand48) X(mrand48) X(srand) X(srandom) X(srand48) \
    X(arc4random) X(arc4random_buf) X(arc4random_uniform) X(getrandom) X(getentropy) X(getpid) \
    X(gettid)
#define CLOCKS(X) \
    X(time) X(clock) X(clock_gettime) X(gettimeofday) X(timespec_get) X(times) X(getrusage)
#define OUTPUTS(X) \
    X(printf) X(vprintf) X(fprintf) X(vfprintf) X(dprintf) X(puts) X(fputs) X(putchar) X(putc) \
    X(fputc) X(fwrite) X(perror) X(write) X(fopen) X(fopen64) X(fread) X(fgets) X(read) \
    X(__printf_chk) X(__vprintf_chk) X(__fprintf_chk) X(__vfprintf_chk) \
    X(vdprintf) X(__dprintf_chk) X(__vdprintf_chk) X(putchar_unlocked) X(putc_unlocked) \
    X(fputc_unlocked) X(fputs_unlocked) X(fwrite_unlocked) X(__overflow) X(wprintf) X(fwprintf) \
    X(scanf) X(fscanf) X(vscanf) X(vfscanf) X(__isoc99_scanf) X(__isoc99_fscanf) \
    X(__isoc99_vscanf) X(__isoc99_vfscanf) X(__isoc23_scanf) X(__isoc23_fscanf) \
    X(__isoc23_vscanf) X(__isoc23_vfscanf) X(fgetc) X(getc) X(getchar) X(ungetc) X(getline) \
    X(getdelim) X(__getdelim) X(fgetc_unlocked) X(getc_unlocked) X(getchar_unlocked) \
    X(fgets_unlocked) X(fread_unlocked) X(__uflow) X(__fgets_chk) X(__fread_chk) \
    X(__fgets_unlocked_chk) X(__fread_unlocked_chk) X(fgetwc) X(fgetws) X(fputwc) X(fputws) \
    X(fseek) X(fseeko) X(fseeko64) X(ftell) X(ftello) X(ftello64) X(rewind) X(fgetpos) \
    X(fgetpos64) X(fsetpos) X(fsetpos64) X(freopen) X(freopen64) X(fdopen) X(tmpfile) \
    X(tmpfile64) X(popen) X(system) X(remove) X(rename) X(unlink) X(mkdir) X(opendir) X(readdir) \
    X(readdir64) X(open) X(open64) X(openat) X(openat64) X(creat) X(creat64) X(__open_2) \
    X(__open64_2) X(__openat_2) X(__openat64_2) X(lseek) X(lseek64) X(pread) X(pread64) X(pwrite) \
    X(pwrite64) X(readv) X(writev) X(preadv) X(preadv64) X(pwritev) X(pwritev64) X(__read_chk) \
    X(__pread_chk) X(__pread64_chk)
/* clang-format on */

/* These never return, so they need not have the real function's type. */
#define REFUSAL(fault, name)             \
    static void in_place_of_##name(void) \
    {                                    \
        refuse(fault, #name);            \
    }
#define REFUSE_CHANCE(name) REFUSAL(FAULT_CHANCE, name)
#define REFUSE_CLOCK(name) REFUSAL(FAULT_CLOCK, name)
#define REFUSE_OUTPUT(name) REFUSAL(FAULT_OUTPUT, name)
CHANCES(REFUSE_CHANCE)
CLOCKS(REFUSE_CLOCK)
OUTPUTS(REFUSE_OUTPUT)

#define ALLOCATOR(name) {#name, FAULT_MALLOC, (any_function *)in_place_of_##name},
#define CHANCE(name) {#name, FAULT_CHANCE, in_place_of_##name},
#define CLOCK(name) {#name, FAULT_CLOCK, in_place_of_##name},
#define OUTPUT(name) {#name, FAULT_OUTPUT, in_place_of_##name},

static const struct import {
    const char *name;
    enum fault fault;
    any_function *stand_in;
} IMPORTS[] = {ALLOCATORS(ALLOCATOR) CHANCES(CHANCE) CLOCKS(CLOCK) OUTPUTS(OUTPUT)};

enum { IMPORT_COUNT = sizeof IMPORTS / sizeof *IMPORTS };

static any_function *choose_stand_in(const char *name)
{
    for (size_t i = 0; i < IMPORT_COUNT; i++)
        if (strcmp(IMPORTS[i].name, name) == 0)
            return IMPORTS[i].stand_in;
    return NULL;
}

void imports_redirect(const void *library)
{
    library_redirect(library, choose_stand_in);
}

static time_t shifted_time(time_t *result)
{
    const time_t now = time(NULL) + TIME_SHIFT;
    if (result)
        *result = now;
    return now;
}

static any_function *choose_time(const char *name)
{
    return strcmp(name, "time") == 0 ? (any_function *)shifted_time : NULL;
}

void imports_shift_time(const void *library)
{
    library_redirect(library, choose_time);
}

const char *imports_with(const struct words *names, enum fault fault)
{
    for (size_t i = 0; i < IMPORT_COUNT; i++)
        if (IMPORTS[i].fault == fault && words_have(names, IMPORTS[i].name))
            return IMPORTS[i].name;
    return NULL;
}
