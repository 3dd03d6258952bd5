#include "cli/sweep/values.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/run/copies.h"
#include "engine/run/parameters.h"
#include "engine/run/value.h"

/* digits × 10^exponent. A range is counted in these, so that no step is rounded. */
struct decimal {
    wide_integer digits;
    int exponent;
};

enum { FROM, TO, STEP, PARTS };

static bool add(struct values *values, struct weft_run *run, const char *text)
{
    const struct weft_param *param = values->param;
    if (values->count == MAX_VALUES)
        return run_fail(run, WEFT_BAD_INPUT,
                        "%s: there are more than 10,000 values; give fewer, or a longer step",
                        param->name);
    if (strlen(text) >= MESSAGE_SIZE)
        return run_fail(run, WEFT_BAD_INPUT, "%s: a value is too long; keep it under %d bytes",
                        param->name, MESSAGE_SIZE);
    if (!parameters_set(run, param->name, text))
        return false;
    if (param->kind == WEFT_PARAM_FILE && !copies_inputs_last(run))
        return run_fail(run, WEFT_BAD_INPUT,
                        "%s: '%.200s' can be read only once, and every run needs it; save it to a "
                        "file",
                        param->name, text);
    struct message spelled = {0};
    value_format(param, run->params, &spelled);
    text = is_textual(param) ? text : spelled.text;
    for (uint32_t i = 0; i < values->count; i++)
        if (strcmp(values->texts[i], text) == 0)
            return run_fail(run, WEFT_BAD_INPUT, "%s: '%.200s' comes twice; give each value once",
                            param->name, text);
    values->texts[values->count] = run_copy(run, text);
    return values->texts[values->count++] != NULL;
}

/* For a real, the shortest that reads as the same number. */
static bool read_decimal(const struct weft_param *param, const char *text, struct decimal *decimal)
{
    *decimal = (struct decimal){0};
    if (param->kind == WEFT_PARAM_INTEGER)
        return numeral_to_integer(text, &decimal->digits);
    double real = 0;
    if (!numeral_to_real(text, &real) || !isfinite(real))
        return false;
    char spelled[32];
    int places = 0;
    for (;; places++) {
        snprintf(spelled, sizeof spelled, "%.*e", places, real);
        if (strtod(spelled, NULL) == real)
            break;
    }
    const char *at = spelled;
    for (; *at != 'e'; at++)
        if (isdigit((unsigned char)*at))
            decimal->digits = decimal->digits * 10 + (real < 0 ? '0' - *at : *at - '0');
    decimal->exponent = (int)strtol(at + 1, NULL, 10) - places;
    return true;
}

/* Gives all the least exponent. False if the digits then outgrow 64 bits. */
static bool align(struct decimal parts[PARTS])
{
    int least = parts[STEP].exponent;
    for (int i = 0; i < PARTS; i++)
        least = parts[i].digits && parts[i].exponent < least ? parts[i].exponent : least;
    for (struct decimal *part = parts; part < parts + PARTS; part++) {
        for (;; part->exponent--, part->digits *= 10) {
            if (part->digits > UINT64_MAX || -part->digits > UINT64_MAX)
                return false;
            if (part->exponent <= least)
                break;
        }
        part->exponent = least;
    }
    return true;
}

/* NULL, or what is wrong with it. */
static const char *read_range(const struct weft_param *param, char *text,
                              struct decimal parts[PARTS])
{
    const bool is_whole = param->kind == WEFT_PARAM_INTEGER;
    const char *form = is_whole ? "write FROM:TO:STEP in whole numbers, as in 10:50:10"
                                : "write FROM:TO:STEP in finite numbers, as in 0.1:0.5:0.1";
    for (int i = 0; i < PARTS; i++)
        if (!text || !read_decimal(param, strsep(&text, ":"), &parts[i]))
            return form;
    if (text)
        return form;
    if (parts[STEP].digits == 0)
        return "its step is 0; give another";
    if (!align(parts))
        return "its values need more than 19 digits; list them instead";
    const wide_integer span = parts[TO].digits - parts[FROM].digits;
    if (span != 0 && (span < 0) != (parts[STEP].digits < 0))
        return "its step leads away from its end; swap the ends, or change the step's sign";
    if (span / parts[STEP].digits >= MAX_VALUES)
        return "it has more than 10,000 values; give a longer step";
    return NULL;
}

static bool add_range(struct values *values, struct weft_run *run, const char *text)
{
    struct decimal parts[PARTS];
    char *copy = run_copy(run, text);
    if (!copy)
        return false;
    const char *fault = read_range(values->param, copy, parts);
    if (fault)
        return run_fail(run, WEFT_BAD_INPUT, "%s: '%.80s' is not a usable range: %s",
                        values->param->name, text, fault);
    const wide_integer steps = (parts[TO].digits - parts[FROM].digits) / parts[STEP].digits;
    for (wide_integer step = 0; step <= steps; step++) {
        struct numeral value = numeral_of_integer(parts[FROM].digits + step * parts[STEP].digits);
        if (values->param->kind == WEFT_PARAM_REAL) {
            char spelled[2 * sizeof value];
            snprintf(spelled, sizeof spelled, "%se%d", value.text, parts[STEP].exponent);
            value = numeral_of_real(strtod(spelled, NULL));
        }
        if (!add(values, run, value.text))
            return false;
    }
    return true;
}

static bool add_item(struct values *values, struct weft_run *run, const char *item)
{
    const struct weft_param *param = values->param;
    if (param->kind != WEFT_PARAM_INTEGER && param->kind != WEFT_PARAM_REAL)
        return add(values, run, item);
    if (values->count > 0 && item[0] == '0' && isdigit((unsigned char)item[1]))
        return run_fail(run, WEFT_BAD_INPUT,
                        "%s: ',%.80s' looks like a part of a number, but in a sweep a comma "
                        "begins the next value; write numbers as in 2000 or 0.05",
                        param->name, item);
    return strchr(item, ':') ? add_range(values, run, item) : add(values, run, item);
}

/* Copies up to the next comma that has no backslash, and returns what follows it, or NULL. */
static const char *next_item(const char *list, char *item)
{
    for (; *list && *list != ','; *item++ = *list++)
        list += list[0] == '\\' && (list[1] == ',' || list[1] == '\\');
    *item = '\0';
    return *list ? list + 1 : NULL;
}

bool values_parse(struct values *values, struct weft_run *run, const char *name, const char *list)
{
    *values = (struct values){.param = parameters_find(run->model, name)};
    if (!values->param)
        return parameters_set(run, name, list); /* which refuses it, with a suggestion */
    values->texts = run_alloc(run, MAX_VALUES * sizeof *values->texts);
    char *item = run_copy(run, list);
    bool is_sound = values->texts && item;
    while (is_sound && list) {
        list = next_item(list, item);
        is_sound = add_item(values, run, item);
    }
    return is_sound;
}
