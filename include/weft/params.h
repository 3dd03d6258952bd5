/* Declared parameters.
 *
 * A model keeps its parameters in a struct of its own and lists the fields once. The list drives
 * parsing, range checks, `weft describe` and run.json:
 *
 *     struct params { uint32_t shops; double rate; };
 *
 *     static const struct weft_param params[] = {
 *         WEFT_INTEGER(struct params, shops, 100, 1, 1e6, "number of shops"),
 *         WEFT_REAL(struct params, rate, 2.5, 0, 1000, "customers an hour"),
 *         {0},
 *     };
 *
 * The struct may have further fields, zero at first, for what `setup` works out. */
#ifndef WEFT_PARAMS_H
#define WEFT_PARAMS_H

#include <stddef.h>

enum weft_param_kind {
    WEFT_PARAM_INTEGER,
    WEFT_PARAM_REAL,
    WEFT_PARAM_FLAG,
    WEFT_PARAM_CHOICE,
    WEFT_PARAM_TEXT,
    WEFT_PARAM_FILE
};

/* Fill it in with the macros below. */
struct weft_param {
    const char *name;
    const char *help;
    enum weft_param_kind kind;
    size_t offset, size;
    double number; /* the default of an integer, a real or a flag */
    double low, high;
    const char *text; /* the default of a text; the words of a choice */
};

#define WEFT_PARAM_(type, field, help, kind, ...)                                          \
    {                                                                                      \
#field, help, kind, offsetof(type, field), sizeof(((type *)0)->field), __VA_ARGS__ \
    }

/* A field of 32 or 64 bits, signed or not. Both bounds are allowed values. */
#define WEFT_INTEGER(type, field, initial, low, high, help)                              \
    WEFT_PARAM_(type, field, help, WEFT_PARAM_INTEGER, (double)(initial), (double)(low), \
                (double)(high), NULL)

/* A double. */
#define WEFT_REAL(type, field, initial, low, high, help) \
    WEFT_PARAM_(type, field, help, WEFT_PARAM_REAL, initial, low, high, NULL)

/* A bool. */
#define WEFT_FLAG(type, field, initial, help) \
    WEFT_PARAM_(type, field, help, WEFT_PARAM_FLAG, initial, 0, 1, NULL)

/* An enum or int that gets the position of one of `words`, as in "ring|star". The first is the
 * default. */
#define WEFT_CHOICE(type, field, words, help) \
    WEFT_PARAM_(type, field, help, WEFT_PARAM_CHOICE, 0, 0, 0, words)

/* A const char *. */
#define WEFT_TEXT(type, field, initial, help) \
    WEFT_PARAM_(type, field, help, WEFT_PARAM_TEXT, 0, 0, 0, initial)

/* A const char * with the path of an input file, or NULL if none is given. */
#define WEFT_FILE(type, field, help) WEFT_PARAM_(type, field, help, WEFT_PARAM_FILE, 0, 0, 0, NULL)

#endif
