#include "engine/run/value.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "engine/run/suggest.h"

struct word {
    char text[128];
};

/* The word at `position` of a choice's "a|b|c". False past the last. */
static bool choice_word(const struct weft_param *param, wide_integer position, struct word *word)
{
    const char *at = param->text;
    for (; at && position > 0; position--) {
        at = strchr(at, '|');
        at = at ? at + 1 : NULL;
    }
    if (at)
        snprintf(word->text, sizeof word->text, "%.*s", (int)strcspn(at, "|"), at);
    return at != NULL;
}

/* Bounds are declared as doubles, in which INT64_MAX and UINT64_MAX have been rounded up. */
static wide_integer whole_bound(const struct weft_param *param, double bound)
{
    if (bound <= -0x1p63)
        return INT64_MIN;
    if (bound == 0x1p63 || (bound > 0x1p63 && param->low < 0))
        return INT64_MAX;
    return bound >= 0x1p64 ? UINT64_MAX : (wide_integer)bound;
}

static wide_integer lowest(const struct weft_param *param)
{
    return whole_bound(param, ceil(param->low));
}

static wide_integer highest(const struct weft_param *param)
{
    return whole_bound(param, floor(param->high));
}

static void store(const struct weft_param *param, void *base, const void *value)
{
    memcpy((char *)base + param->offset, value, param->size);
}

static void load(const struct weft_param *param, const void *base, void *value)
{
    memcpy(value, (const char *)base + param->offset, param->size);
}

static void store_integer(const struct weft_param *param, void *base, wide_integer value)
{
    const uint8_t bits8 = (uint8_t)value;
    const uint32_t bits32 = (uint32_t)value;
    const uint64_t bits64 = (uint64_t)value;
    if (param->size == sizeof bits8)
        store(param, base, &bits8);
    else if (param->size == sizeof bits32)
        store(param, base, &bits32);
    else
        store(param, base, &bits64);
}

/* The field's type is unknown, but only a signed one can have a negative lower bound. */
static wide_integer load_integer(const struct weft_param *param, const void *base)
{
    uint8_t bits8 = 0;
    uint32_t bits32 = 0;
    uint64_t bits64 = 0;
    if (param->size == sizeof bits8) {
        load(param, base, &bits8);
        return bits8;
    }
    if (param->size == sizeof bits32) {
        load(param, base, &bits32);
        return param->low < 0 ? (wide_integer)(int32_t)bits32 : (wide_integer)bits32;
    }
    load(param, base, &bits64);
    return param->low < 0 ? (wide_integer)(int64_t)bits64 : (wide_integer)bits64;
}

const char *value_text(const struct weft_param *param, const void *base)
{
    const char *text = NULL;
    load(param, base, &text);
    return text;
}

void value_reset(const struct weft_param *param, void *base)
{
    if (param->kind == WEFT_PARAM_REAL)
        store(param, base, &param->number);
    else if (param->kind == WEFT_PARAM_TEXT || param->kind == WEFT_PARAM_FILE)
        store(param, base, &param->text);
    else
        store_integer(param, base, whole_bound(param, param->number));
}

static bool refuse(const struct weft_param *param, const char *text, const char *cause,
                   struct message *why)
{
    message_add(why, "'%.80s' %s; give ", text, cause);
    value_describe(param, why);
    if (strchr(text, ',') && param->kind == WEFT_PARAM_REAL)
        message_add(why, ", with a decimal point and no commas");
    else if (strpbrk(text, ",._ ") && param->kind == WEFT_PARAM_INTEGER)
        message_add(why, ", in digits alone");
    return false;
}

static bool parse_integer(const struct weft_param *param, void *base, const char *text,
                          struct message *why)
{
    wide_integer value = 0;
    double real = 0;
    if (numeral_to_integer(text, &value)) {
        if (value < lowest(param) || value > highest(param))
            return refuse(param, text, "is out of range", why);
        store_integer(param, base, value);
        return true;
    }
    if (!numeral_to_real(text, &real) || fabs(real) < EXACT_INTEGER_LIMIT)
        return refuse(param, text, "is not a plain whole number", why);
    if (real < (double)lowest(param) || real > (double)highest(param))
        return refuse(param, text, "is out of range", why);
    message_add(why, "'%.80s' may have been rounded; write every digit, in quotes if in JSON",
                text);
    return false;
}

static bool parse_real(const struct weft_param *param, void *base, const char *text,
                       struct message *why)
{
    double value = 0;
    if (!numeral_to_real(text, &value))
        return refuse(param, text, "cannot be read as a number", why);
    if (value < param->low || value > param->high)
        return refuse(param, text, "is out of range", why);
    store(param, base, &value);
    return true;
}

static bool parse_flag(const struct weft_param *param, void *base, const char *text,
                       struct message *why)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        if (strcasecmp(text, words[i]) == 0) {
            store_integer(param, base, i % 2);
            return true;
        }
    }
    return refuse(param, text, "is neither true nor false", why);
}

static bool parse_choice(const struct weft_param *param, void *base, const char *text,
                         struct message *why)
{
    struct suggestion suggestion = {.typed = text};
    struct word word;
    for (int i = 0; choice_word(param, i, &word); i++) {
        if (strcmp(text, word.text) == 0) {
            store_integer(param, base, i);
            return true;
        }
        suggestion_offer(&suggestion, word.text);
    }
    message_add(why, "'%.80s' is not one of the choices; %s", text, suggestion_advice(&suggestion));
    return false;
}

bool value_parse(const struct weft_param *param, void *base, const char *text, struct message *why)
{
    switch (param->kind) {
    case WEFT_PARAM_INTEGER:
        return parse_integer(param, base, text, why);
    case WEFT_PARAM_REAL:
        return parse_real(param, base, text, why);
    case WEFT_PARAM_FLAG:
        return parse_flag(param, base, text, why);
    case WEFT_PARAM_CHOICE:
        return parse_choice(param, base, text, why);
    case WEFT_PARAM_FILE:
        if (*text == '\0')
            return refuse(param, text, "is empty", why);
        break;
    case WEFT_PARAM_TEXT:
        break;
    }
    store(param, base, &text);
    return true;
}

void value_format(const struct weft_param *param, const void *base, struct message *out)
{
    double real = 0;
    struct word word;
    switch (param->kind) {
    case WEFT_PARAM_INTEGER:
        message_add(out, "%s", numeral_of_integer(load_integer(param, base)).text);
        break;
    case WEFT_PARAM_REAL:
        load(param, base, &real);
        message_add(out, "%s", numeral_of_real(real).text);
        break;
    case WEFT_PARAM_FLAG:
        message_add(out, "%s", load_integer(param, base) ? "true" : "false");
        break;
    case WEFT_PARAM_CHOICE:
        if (choice_word(param, load_integer(param, base), &word))
            message_add(out, "%s", word.text);
        break;
    case WEFT_PARAM_TEXT:
    case WEFT_PARAM_FILE:
        if (value_text(param, base))
            message_add(out, "%s", value_text(param, base));
        break;
    }
}

static void describe_real(const struct weft_param *param, struct message *out)
{
    message_add(out, "a number");
    if (isfinite(param->low) && isfinite(param->high))
        message_add(out, " from %s to %s", numeral_of_real(param->low).text,
                    numeral_of_real(param->high).text);
    else if (isfinite(param->low))
        message_add(out, " of %s or more", numeral_of_real(param->low).text);
    else if (isfinite(param->high))
        message_add(out, " of %s or less", numeral_of_real(param->high).text);
}

void value_describe(const struct weft_param *param, struct message *out)
{
    struct word word;
    switch (param->kind) {
    case WEFT_PARAM_INTEGER:
        message_add(out, "a whole number from %s to %s", numeral_of_integer(lowest(param)).text,
                    numeral_of_integer(highest(param)).text);
        break;
    case WEFT_PARAM_REAL:
        describe_real(param, out);
        break;
    case WEFT_PARAM_FLAG:
        message_add(out, "true or false");
        break;
    case WEFT_PARAM_CHOICE:
        for (int i = 0; choice_word(param, i, &word); i++)
            message_add(out, "%s%s", i ? ", " : "one of ", word.text);
        break;
    case WEFT_PARAM_TEXT:
        message_add(out, "a text");
        break;
    case WEFT_PARAM_FILE:
        message_add(out, "a path");
        break;
    }
}

static const char *range_fault(const struct weft_param *param)
{
    const bool inside = param->low <= param->number && param->number <= param->high;
    return inside ? NULL : "its default must lie between its bounds";
}

static const char *integer_fault(const struct weft_param *param)
{
    if (param->size != sizeof(uint32_t) && param->size != sizeof(uint64_t))
        return "its field must be an integer of 32 or 64 bits";
    if (param->number != floor(param->number))
        return "its default must be a whole number";
    const double greatest = param->low < 0 ? (double)INT32_MAX : (double)UINT32_MAX;
    if (param->size == sizeof(uint32_t) && (param->low < INT32_MIN || param->high > greatest))
        return "its bounds must fit in its field of 32 bits";
    return range_fault(param);
}

static const char *choice_fault(const struct weft_param *param)
{
    struct word word;
    if (param->size != sizeof(int))
        return "its field must be an enum or an int";
    if (!param->text)
        return "it needs words, as in \"ring|star\"";
    for (int i = 0; choice_word(param, i, &word); i++)
        if (word.text[0] == '\0' || strlen(word.text) > 64 || strchr(word.text, ' '))
            return "each of its words must have 1 to 64 characters and no spaces";
    return NULL;
}

const char *value_fault(const struct weft_param *param)
{
    switch (param->kind) {
    case WEFT_PARAM_INTEGER:
        return integer_fault(param);
    case WEFT_PARAM_REAL:
        return param->size == sizeof(double) ? range_fault(param) : "its field must be a double";
    case WEFT_PARAM_FLAG:
        return param->size == sizeof(bool) ? range_fault(param) : "its field must be a bool";
    case WEFT_PARAM_CHOICE:
        return choice_fault(param);
    case WEFT_PARAM_TEXT:
    case WEFT_PARAM_FILE:
        return param->size == sizeof(char *) ? NULL : "its field must be a const char *";
    }
    return "it must be declared with one of the macros of weft/params.h";
}
