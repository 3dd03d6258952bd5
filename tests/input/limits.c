/* Files that are too large, endless or not tables, and pipes. */
#include <criterion/criterion.h>
#include <dirent.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "engine/input/fields.h"
#include "engine/input/table.h"
#include "tests/input/probe.h"
#include "tests/support/files.h"

static size_t rows;

static void count_rows(struct weft_setup *setup, const char *path)
{
    rows = weft_input_rows(weft_input_read(setup, path, "x"));
}

static struct probe probe_repeated(const char *head, const char *piece, size_t times)
{
    return probe_text(count_rows, text_of("%s%s", head, repeated(piece, times)));
}

static struct probe probe_descriptor(int file)
{
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", file);
    const struct probe probe = probe_path(count_rows, path);
    close(file);
    return probe;
}

Test(input_limits, rows)
{
    const struct probe probe = probe_repeated("x\n", "1\n", TABLE_MAX_ROWS + 1);
    probe_assert_refusal(&probe, "FILE:1000002: there are more rows than the limit");
}

Test(input_limits, columns)
{
    cr_assert_eq(probe_repeated("x\n1", ",", 16383).status, WEFT_OK);
    struct probe probe = probe_repeated("x", ",y", MAX_FIELDS);
    probe_assert_refusal(&probe, "FILE:1: there are more columns than the limit");
    probe = probe_repeated("x\n1", ",1", MAX_FIELDS);
    probe_assert_refusal(&probe, "FILE:2: there are more columns than the limit");
}

Test(input_limits, line_length)
{
    cr_assert_eq(probe_repeated("x\n", "a", SOURCE_MAX_LINE).status, WEFT_OK);
    const struct probe probe = probe_repeated("x\n", "a", SOURCE_MAX_LINE + 1);
    probe_assert_refusal(&probe, "FILE:2: the line is longer than the limit");
}

Test(input_limits, bytes)
{
    const int file = memfd_create("huge", 0);
    cr_assert_eq(ftruncate(file, (off_t)1 << 40), 0);
    cr_assert_not_null(strstr(probe_descriptor(file).error, "larger than the limit of 64 MiB"));
}

static size_t open_files(void)
{
    DIR *folder = opendir("/proc/self/fd");
    cr_assert_not_null(folder);
    size_t count = 0;
    while (readdir(folder))
        count++;
    closedir(folder);
    return count;
}

Test(input_limits, what_is_not_a_table_is_refused_and_left_closed)
{
    static const char *const cases[][2] = {
        {"/", "/: this is a folder"},
        {"/dev/zero", "/dev/zero: this is binary data"},
        {"/dev/null", "/dev/null:1: the file is empty"},
        {"/dev/null/x", "/dev/null/x: cannot be read"},
        {NULL, "an input file is not named"},
    };
    const size_t before = open_files();
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const struct probe probe = probe_path(count_rows, cases[i][0]);
        probe_assert_refusal(&probe, cases[i][1]);
    }
    probe_refuses(count_rows, "PK\3\4xl/workbook.xml", "FILE: this is a spreadsheet");
    cr_assert_eq(open_files(), before);
}

Test(input_limits, a_pipe_is_read)
{
    int ends[2];
    cr_assert_eq(pipe(ends), 0);
    cr_assert_eq(write(ends[1], "x\n1\n2\n", 6), 6);
    close(ends[1]);
    cr_assert_eq(probe_descriptor(ends[0]).status, WEFT_OK);
    cr_assert_eq(rows, 2);
}

static void *write_until_closed(void *file)
{
    char block[1 << 14];
    memset(block, '\n', sizeof block);
    while (write(*(const int *)file, block, sizeof block) > 0)
        continue;
    return NULL;
}

Test(input_limits, an_endless_pipe_is_refused)
{
    int ends[2];
    pthread_t writer;
    signal(SIGPIPE, SIG_IGN);
    cr_assert_eq(pipe(ends), 0);
    cr_assert_eq(pthread_create(&writer, NULL, write_until_closed, &ends[1]), 0);
    const struct probe probe = probe_descriptor(ends[0]);
    pthread_join(writer, NULL);
    close(ends[1]);
    cr_assert_not_null(strstr(probe.error, "larger than the limit"), "%s", probe.error);
}

Test(input_limits, a_damaged_table_is_read_or_refused_with_a_place)
{
    static const char bytes[] = "x,;\t\"\"\n\n\r 1.\xC2\xA0\xFF\xFE\0#";
    struct weft_random random = weft_random_stream(3, 0);
    for (int32_t trial = 0; trial < 500; trial++) {
        char text[] = "title\ny,x\n\"a\",1\n\"b\"\"\",\"2,5\"\n";
        for (int32_t i = 0; i < 3; i++)
            text[weft_index(&random, sizeof text - 1)] = bytes[weft_index(&random, sizeof bytes)];
        const struct probe probe = probe_bytes(count_rows, text, sizeof text - 1);
        if (probe.status != WEFT_OK)
            probe_assert_refusal(&probe, "FILE:");
    }
}
