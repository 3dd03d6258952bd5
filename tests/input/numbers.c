#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>

#include <weft/input.h>

#include "engine/input/number.h"
#include "tests/input/probe.h"

static double first;

static void read_first(struct weft_setup *setup, const char *path)
{
    first = weft_input_number(weft_input_read(setup, path, "x,y?"), 0, 0);
}

Test(input_numbers, a_mark_is_read_where_the_file_settles_it)
{
    static const struct {
        const char *file;
        double value;
    } cases[] = {
        {"x,y\n1.234,1\n", 1.234},
        {"x\n1.234\n", 1.234},
        {"x;y\n0.125;1\n", 0.125},
        {"x;y\n1234,567;1\n", 1234.567},
        {"x;y\n1,234;1\n0,5;1\n", 1.234},
        {"x;y\n1,234;0,5\n", 1.234},
        {"x;y\n1.234;1\n1.234.567;1\n", 1234},
        {"x;y\n1.234;0.5\n2.000,5;1\n", 1234},
        {"x,y\n\"1,234\",1\n\"1,234,567\",1\n", 1234},
        {"x,y\n\"1,234.5\",1\n", 1234.5},
        {"x;y\n1.234,5;1\n", 1234.5},
        {"x;y\n1\u202F234 567,5;1\n", 1234567.5},
        {"x;y\n1'234;1\n", 1234},
        {"x;y\n\u22121,234E+02;1\n", -123.4},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        probe_accepts(read_first, cases[i].file);
        cr_assert_eq(first, cases[i].value, "%g from:\n%s", first, cases[i].file);
    }
}

Test(input_numbers, a_mark_that_nothing_settles_is_refused)
{
    probe_refuses(read_first, "x,y\n\"1,234\",1\n7,1\n", "FILE:2: x \"1,234\" is ambiguous");
    probe_refuses(read_first, "x;y\n1.234;1\n", "FILE:2: x \"1.234\" is ambiguous");
    probe_refuses(read_first, "x\ty\n1,234\t1\n", "FILE:2: x \"1,234\" is ambiguous");
    probe_refuses(read_first, "x;y\n1.234;1\n0.5;1\n0,5;1\n", "FILE:2: x \"1.234\" is ambiguous");
}

Test(input_numbers, a_lone_grouped_number_among_ungrouped_ones_is_refused)
{
    probe_refuses(read_first, "x;y\n1,234;1\n0.125;1\n", "FILE:2: x \"1,234\" is ambiguous");
    probe_refuses(read_first, "x;y\n1.234;1\n0,125;1\n", "FILE:2: x \"1.234\" is ambiguous");
}

Test(input_numbers, what_only_resembles_a_number_is_not_one)
{
    static const char *const texts[] = {
        "",   ".",   "-",     "nan",   "inf",     "0x10",     "1e",       "e5",
        "5%", "1 2", "1.2.3", "12 34", "1,23,45", "1 234e+5", "1234 567", "--1",
    };
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        cr_assert_eq(number_marks(texts[i]), MARK_NONE, "%s", texts[i]);
    probe_refuses(read_first, "x\n1e999\n", "FILE:2: x \"1e999\" is not a number");
}

Test(input_numbers, any_double_reads_back_exactly)
{
    struct weft_random random = weft_random_stream(1, 0);
    for (int32_t i = 0; i < 20000; i++) {
        const double value =
            ldexp(weft_uniform(&random) - 0.5, (int)weft_integer(&random, -99, 99));
        char text[40];
        snprintf(text, sizeof text, "%.17g", value);
        double read = 0;
        cr_assert(number_parse(text, MARK_POINT, &read) && read == value, "%s", text);
    }
}
