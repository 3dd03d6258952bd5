#include "engine/run/numeral.h"

#include <errno.h>
#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/results/decimal.h"

static const char spaces[] = " \t\r\n";
static const char units[] = "KMGT";

/* uselocale changes this thread alone. The "C" locale is built in, so making it cannot fail. */
static locale_t enter_c_locale(void)
{
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static void leave_c_locale(locale_t previous)
{
    freelocale(uselocale(previous));
}

struct numeral numeral_of_real(double value)
{
    struct numeral numeral;
    const locale_t previous = enter_c_locale();
    format_real(numeral.text, value);
    leave_c_locale(previous);
    return numeral;
}

struct numeral numeral_of_integer(wide_integer value)
{
    struct numeral numeral;
    snprintf(numeral.text, sizeof numeral.text, "%s%" PRIu64, value < 0 ? "-" : "",
             (uint64_t)(value < 0 ? -value : value));
    return numeral;
}

struct numeral numeral_of_size(uint64_t bytes)
{
    double amount = (double)bytes;
    size_t steps = 0;
    for (; amount >= 1024 && steps < strlen(units); steps++)
        amount /= 1024;
    struct numeral numeral = numeral_of_real(round(amount * 10) / 10);
    const size_t length = strlen(numeral.text);
    if (steps > 0)
        snprintf(numeral.text + length, sizeof numeral.text - length, "%c", units[steps - 1]);
    return numeral;
}

static bool is_blank(const char *text)
{
    return text[strspn(text, spaces)] == '\0';
}

/* Returns what follows the number at the start of `text`, or NULL if there is none. */
static const char *read_real(const char *text, double *value)
{
    char *end = NULL;
    const locale_t previous = enter_c_locale();
    errno = 0;
    *value = strtod(text, &end);
    const bool unrepresentable = errno == ERANGE && (isinf(*value) || *value == 0);
    leave_c_locale(previous);
    const bool hexadecimal = strcspn(text, "xX") < (size_t)(end - text);
    return end == text || unrepresentable || hexadecimal || isnan(*value) ? NULL : end;
}

bool numeral_to_real(const char *text, double *value)
{
    const char *rest = read_real(text, value);
    return rest && is_blank(rest);
}

bool numeral_to_integer(const char *text, wide_integer *value)
{
    text += strspn(text, spaces);
    const char *digits = text + (*text == '-' || *text == '+');
    const size_t count = strspn(digits, "0123456789");
    if (count > 0 && count <= 36 && is_blank(digits + count)) {
        wide_integer magnitude = 0;
        for (size_t i = 0; i < count; i++)
            magnitude = magnitude * 10 + (digits[i] - '0');
        *value = *text == '-' ? -magnitude : magnitude;
        return true;
    }

    /* Much of the world writes two thousand as 2.000, which must not be taken for two. */
    if (count > 0 && strncmp(digits + count, ".000", 4) == 0 && is_blank(digits + count + 4))
        return false;
    double real = 0;
    if (!numeral_to_real(text, &real) || real != floor(real) || fabs(real) >= EXACT_INTEGER_LIMIT)
        return false;
    *value = (int64_t)real;
    return true;
}

bool numeral_to_size(const char *text, uint64_t *bytes)
{
    double amount = 0;
    const char *rest = read_real(text, &amount);
    if (!rest)
        return false;
    rest += strspn(rest, spaces);
    for (int i = 0; units[i]; i++) {
        if (*rest == units[i] || *rest == units[i] - 'A' + 'a') {
            amount = ldexp(amount, 10 * (i + 1));
            rest += rest[1] == 'i' || rest[1] == 'I' ? 2 : 1;
            break;
        }
    }
    rest += *rest == 'B' || *rest == 'b';
    if (!is_blank(rest) || amount < 1 || amount >= 0x1p63)
        return false;
    *bytes = (uint64_t)amount;
    return true;
}
