/* Pictures: their pixels, their files, and their place in the report. */
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <criterion/criterion.h>
#include <png.h>

#include "tests/steps/painter.h"
#include "tests/support/command.h"
#include "tests/support/steps.h"

TestSuite(pictures, .init = enter_scratch);

static struct {
    png_image image;
    uint8_t bytes[600 * 600 * 3];
} frame;

static void look_at(const char *path)
{
    frame.image = (png_image){.version = PNG_IMAGE_VERSION};
    cr_assert(png_image_begin_read_from_file(&frame.image, path), "%s", path);
    cr_assert(frame.image.width <= 600 && frame.image.height <= 600);
    frame.image.format = PNG_FORMAT_RGB;
    cr_assert(png_image_finish_read(&frame.image, NULL, frame.bytes, 0, NULL), "%s", path);
}

/* From the bottom left. */
static uint32_t pixel(size_t x, size_t y)
{
    const uint8_t *at = frame.bytes + 3 * ((frame.image.height - 1 - y) * frame.image.width + x);
    return (uint32_t)(at[0] << 16 | at[1] << 8 | at[2]);
}

static uint32_t count_pixels(uint32_t colour)
{
    uint32_t count = 0;
    for (size_t y = 0; y < frame.image.height; y++)
        for (size_t x = 0; x < frame.image.width; x++)
            count += pixel(x, y) == colour;
    return count;
}

static void paint(const char *settings)
{
    const struct result result =
        run_model(&painter_model, "--until=0 --threads=2 --out=run --force %s", settings);
    cr_assert_eq(result.status, WEFT_OK, "%s", result.error);
    look_at("run/view/000000.png");
}

Test(pictures, show_each_patch_as_a_square)
{
    /* With few colours and with many. */
    for (uint32_t width = 20; width <= 60; width += 40) {
        paint(text_of("scene=patches width=%u height=10", width));
        const uint32_t scale = 600 / width;
        cr_assert(frame.image.width == 600 && frame.image.height == 10 * scale);
        uint32_t wrong = 0;
        for (uint32_t y = 0; y < frame.image.height; y++)
            for (uint32_t x = 0; x < 600; x++)
                wrong += pixel(x, y) != colour_of_cell(x / scale, y / scale, 0);
        cr_expect_eq(wrong, 0);
    }
    paint("scene=around width=20 height=20");
    cr_expect_eq(count_pixels(RED), 8 * 30 * 30);
    cr_expect(pixel(599, 599) == RED && pixel(0, 0) == 0 && pixel(59, 0) == RED);
}

Test(pictures, sample_a_large_space)
{
    paint("scene=patches width=2048 height=8");
    cr_assert(frame.image.width == 512 && frame.image.height == 16);
    cr_expect_eq(pixel(0, 0), colour_of_cell(2, 0, 0));
    cr_expect_eq(pixel(511, 15), colour_of_cell(2046, 7, 0));

    paint("scene=pair width=1000000000 height=1000000000");
    cr_assert(frame.image.width == 512 && frame.image.height == 512);
    cr_expect(pixel(25, 256) == RED && pixel(486, 256) == GREEN);
}

/* The red turtle heads north and the green one east. Their link goes round the torus. */
Test(pictures, show_headings_and_links)
{
    paint("scene=pair width=20 height=20");
    cr_expect(pixel(30, 312) == RED && pixel(40, 288) == RED && pixel(40, 310) == 0);
    cr_expect(pixel(582, 300) == GREEN && pixel(558, 310) == GREEN && pixel(580, 310) == 0);
    cr_expect(pixel(0, 300) == BLUE && pixel(599, 300) == BLUE && pixel(300, 300) == 0);
    paint("scene=pair width=20 height=20 wraps=0");
    cr_expect(pixel(0, 300) == 0 && pixel(300, 300) == BLUE);
}

/* The turtles are painted last, the red one below the painted patches and the green one above. */
Test(pictures, show_the_nearest_in_three_dimensions)
{
    paint("scene=layers width=20 height=20 depth=10");
    cr_expect_eq(pixel(100, 100), colour_of_cell(3, 3, 5));
    cr_expect_eq(count_pixels(RED), 0);
    cr_expect_eq(pixel(570, 300), GREEN);
}

Test(pictures, shade_from_black_to_white)
{
    cr_expect(weft_shade(0x804020, -1, 0, 8) == 0 && weft_shade(0x804020, 2, 0, 8) == 0x402010);
    cr_expect(weft_shade(0x804020, 4, 0, 8) == 0x804020 && weft_shade(1, 0, 8, 0) == 0xffffff);
    cr_expect(weft_shade(1, INFINITY, 0, 1) == 0xffffff && weft_shade(1, NAN, 0, 1) == WEFT_CLEAR);
    cr_expect(weft_shade(1, 3, 3, 3) == 0 && weft_shade(1, 4, 3, 3) == 0xffffff);
}

Test(pictures, are_in_the_digest_and_the_same_on_any_threads)
{
    const char *crowd = "scene=crowd width=310 height=40 --until=2 --measure=view";
    const struct result oracle = run_stepped(&painter_model, "%s", crowd);
    cr_assert_eq(oracle.status, WEFT_OK, "%s", oracle.error);
    cr_expect_str_neq(run_model(&painter_model, "%s --seed=2", crowd).summary.digest,
                      oracle.summary.digest);
    run_model(&painter_model, "%s --threads=3 --shake --out=shaken", crowd);
    assert_status(RUN_PROGRAM("cmp", "oracle/view/000002.png", "shaken/view/000002.png"), 0);
    cr_expect(!file_exists("view") && !file_exists("runs"));
}

#define STRIP "scene=patches width=301 height=1 "

Test(pictures, are_thinned_unless_asked_for)
{
    run_model(&painter_model, STRIP "--until=99 --out=some");
    const char *table = read_file("some/view.csv");
    expect_contains(table, "time,file,hash\n0,view/000000.png,");
    expect_contains(table, "\n99,view/000030.png,");
    cr_expect(file_exists("some/view/000030.png") && !file_exists("some/view/000031.png"));
    run_model(&painter_model, STRIP "--until=99 --out=all --full-maps");
    expect_contains(read_file("all/view.csv"), "\n99,view/000099.png,");
    run_model(&painter_model, STRIP "--until=3 --out=none --measure=ticks");
    cr_expect(!file_exists("none/view") && !file_exists("none/view.csv"));
}

Test(pictures, are_all_that_force_removes)
{
    run_model(&painter_model, STRIP "--until=5 --out=run");
    cr_assert_eq(link("run/view/000001.png", "run/view/best.png"), 0);
    write_file("run/view/000006.png.unfinished", "");
    write_file("run/view/000777.png", "mine");
    expect_run_error(&painter_model, STRIP "--out=run --force", WEFT_BAD_INPUT,
                     "run/view/000777.png is in the way");
    cr_expect(file_exists("run/run.json") && file_exists("run/view/000005.png"));

    run_model(&painter_model, STRIP "--until=1 --out=run --force --measure=ticks");
    cr_expect_str_eq(RUN_PROGRAM("ls", "run/view").out, "000777.png\nbest.png\n");

    run_model(&painter_model, STRIP "--until=5 --out=plain");
    run_model(&painter_model, STRIP "--until=1 --out=plain --force");
    cr_expect_str_eq(RUN_PROGRAM("ls", "plain/view").out, "000000.png\n000001.png\n");

    cr_assert(mkdir("linked", 0777) == 0 && symlink("../plain/view", "linked/view") == 0);
    expect_run_error(&painter_model, STRIP "--out=linked --force", WEFT_BAD_INPUT,
                     "linked/view is in the way");
    run_model(&painter_model, STRIP "--until=1 --out=plain --force --measure=none");
    cr_expect(!file_exists("plain/view"));
}

Test(pictures, leave_no_half_file_on_a_full_disk)
{
    struct rlimit limit;
    cr_assert(getrlimit(RLIMIT_FSIZE, &limit) == 0 && signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    cr_assert_eq(setrlimit(RLIMIT_FSIZE, &(struct rlimit){20000, limit.rlim_max}), 0);
    const struct result result = run_model(&painter_model, "scene=crowd width=310 --out=run");
    cr_assert_eq(setrlimit(RLIMIT_FSIZE, &limit), 0);
    cr_expect_eq(result.status, WEFT_NO_RESOURCES);
    expect_contains(result.error, "cannot write run/view/000000.png");
    cr_expect_str_empty(RUN_PROGRAM("ls", "run/view").out);
    cr_expect_str_eq(read_file("run/view.csv"), "time,file,hash\n");
    assert_status(WEFT("report", "run"), 0);
}

static void handle(struct weft_lp *lp, const struct weft_event *event)
{
    (void)lp;
    (void)event;
}

Test(pictures, refuse_misuse)
{
    struct weft_measure measures[] = {painter_model.measures[0], {0}};
    struct weft_model model = {.name = "events", .handle = handle, .measures = measures};
    expect_run_error(&model, "--measure=none", WEFT_MODEL_FAILED, "make it a WEFT_MAP");
    model = painter_model;
    model.measures = measures;
    measures->combine = (struct weft_combine)WEFT_MAP;
    expect_run_error(&model, "--seed=1", WEFT_MODEL_FAILED, "make it a WEFT_PICTURE");
    measures->combine = (struct weft_combine)WEFT_SUM;
    expect_run_error(&model, "--seed=1", WEFT_MODEL_FAILED, "weft_paint belongs in");
    *measures = (struct weft_measure){"view", NULL, WEFT_PICTURE, NULL, false};
    struct weft_run *run = weft_run_new(&model);
    expect_contains(weft_run_error(run), "a picture needs a `value` function");
    weft_run_free(run);
    expect_run_error(&painter_model, "scene=wrong", WEFT_MODEL_FAILED,
                     "tick 0, in a measure: turtle 1 (dots): weft_paint got the colour 0x1000000");
}

static const cJSON *picture_in_report(const char *folder)
{
    assert_status(WEFT("report", folder), 0);
    const char *data = strstr(read_file(text_of("%s/report.html", folder)), "{\"run\":");
    write_bytes("data.json", data, (size_t)(strstr(data, "</script>") - data));
    return json_at(read_json("data.json"), "tables")->child;
}

Test(pictures, reach_the_report_only_if_sound_and_in_the_folder)
{
    run_model(&painter_model, STRIP "--until=6 --out=run");
    const cJSON *table = picture_in_report("run");
    cr_assert_eq(cJSON_GetArraySize(json_at(table, "images")), 7);
    write_file("first.txt", cJSON_GetArrayItem(json_at(table, "images")->child, 1)->valuestring);
    assert_status(RUN_PROGRAM("sh", "-c", "base64 -d first.txt | cmp - run/view/000000.png"), 0);

    cr_assert_eq(rename("run/view/000001.png", "000001.png"), 0);
    cr_assert(unlink("run/view/000002.png") == 0 && unlink("run/view/000003.png") == 0);
    cr_assert_eq(symlink("../../000001.png", "run/view/000002.png"), 0);
    cr_assert(mkfifo("run/view/000003.png", 0666) == 0 && truncate("run/view/000004.png", 99) == 0);
    write_file("run/view.csv", text_of("%s7,view/../../000001.png,0\n8,../000001.png,0\n",
                                       read_file("run/view.csv")));
    table = picture_in_report("run");
    cr_expect_eq(cJSON_GetArraySize(json_at(table, "images")), 3);
    cr_expect_eq(json_number(table, "lost"), 6);

    cr_assert(rename("run/view", "moved") == 0 && symlink("../moved", "run/view") == 0);
    cr_expect_eq(json_number(picture_in_report("run"), "lost"), 9);

    run_model(&painter_model, STRIP "--until=400 --every=1 --full-maps --out=long");
    const cJSON *images = json_at(picture_in_report("long"), "images");
    cr_expect_eq(cJSON_GetArraySize(images), 300);
    cr_expect(images->child->child->valueint == 0 && images->child->prev->child->valueint == 400);
}

Test(pictures, are_lost_if_a_length_is_damaged)
{
    enum { HEADER = 33 };
    run_model(&painter_model, STRIP "--until=1 --out=run");
    char bytes[HEADER + 12] = {0};
    memcpy(bytes, read_file("run/view/000000.png"), HEADER);
    memcpy(bytes + HEADER, "\x36\0\0\0tEXt", 9);
    write_bytes("run/view/000000.png", bytes, sizeof bytes);
    cr_expect_eq(json_number(picture_in_report("run"), "lost"), 1);
}

Test(pictures, belong_to_runs_that_count_ticks)
{
    expect_contains(WEFT("describe", "heatbugs").out, "--until and --every count ticks");
    cr_expect(!strstr(WEFT("describe", "phold").out, "ticks"));
    const struct finished run = WEFT("run", "heatbugs", "bugs=10", "--until=2", "--no-report");
    expect_contains(run.out, "ran until tick 2\n  work     20 agent-steps in ");
}
