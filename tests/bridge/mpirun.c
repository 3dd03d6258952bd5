/* The weft command under mpirun, on this machine alone. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <criterion/criterion.h>

#include "tests/support/command.h"
#include "tests/support/simulation.h"

/* MPI's own files go in the test's folder, so that jobs which start at once do not meet. */
static void need_mpi(void)
{
    enter_scratch();
    if (SLOWDOWN > 1)
        cr_skip_test("the plain build tests MPI itself");
    if (!file_exists(build_path("libweft-mpi.so")) || RUN_PROGRAM("mpirun", "--version").status)
        cr_skip_test("MPI is not installed");
    char *here = getcwd(NULL, 0);
    setenv("OMPI_MCA_orte_tmpdir_base", here, 1);
    setenv("OMPI_MCA_btl_vader_backing_directory", here, 1);
    free(here);
}

TestSuite(bridge_mpirun, .timeout = 240);

/* In the line, "weft" stands for this build's. */
static struct process start_line(const char *line)
{
    const char *words[64] = {0};
    char *rest = text_of("%s", line);
    size_t count = 0;
    for (char *word = NULL; (word = strtok_r(rest, " ", &rest));)
        words[count++] = strcmp(word, "weft") == 0 ? build_path("weft") : word;
    return start_program(words);
}

static struct process start_mpirun(const char *rest)
{
    return start_line(text_of("mpirun --allow-run-as-root --oversubscribe --mca pml ob1 --mca btl "
                              "self,vader --mca oob_tcp_if_include lo %s",
                              rest));
}

static struct finished mpirun(uint32_t ranks, const char *arguments)
{
    return await_program(start_mpirun(text_of("-np %u weft run %s", ranks, arguments)));
}

static const cJSON *run_alone(const char *arguments)
{
    const char *line = text_of("weft run %s --sync=sequential --no-report --out=alone", arguments);
    assert_status(await_program(start_line(line)), 0);
    return read_json("alone/run.json");
}

static void expect_same_tables(const cJSON *alone, const char *how)
{
    const cJSON *record = read_json("out/run.json");
    cr_expect_str_eq(json_text(record, "digest"), json_text(alone, "digest"), "%s", how);
    cr_expect_eq(json_number(record, "committed_events"), json_number(alone, "committed_events"));
    cr_expect_eq(json_number(record, "end_time"), json_number(alone, "end_time"));
    const cJSON *table = NULL;
    cJSON_ArrayForEach(table, json_at(alone, "tables"))
        cr_expect(strcmp(read_file(text_of("out/%s", table->valuestring)),
                         read_file(text_of("alone/%s", table->valuestring))) == 0,
                  "%s differs with %s", table->valuestring, how);
}

/* Each pair of a number of ranks, a number of threads and --shake or not comes up once. */
static void check_model(const char *model)
{
    need_mpi();
    const cJSON *alone = run_alone(model);
    double rollbacks = 0;
    for (uint32_t variant = 0; variant < 4; variant++) {
        const uint32_t ranks = 2 + variant % 2, threads = 1 + variant / 2;
        const char *arguments = text_of("%s --threads=%u --out=out --force --no-report %s", model,
                                        threads, ranks != threads + 1 ? "--shake" : "");
        assert_status(mpirun(ranks, arguments), 0);
        expect_same_tables(alone, text_of("%s on %u ranks", arguments, ranks));
        const cJSON *record = read_json("out/run.json");
        cr_expect_eq(json_number(record, "ranks"), ranks);
        cr_expect_eq(json_number(record, "workers"), ranks * threads);
        const cJSON *last =
            cJSON_GetArrayItem(json_at(record, "placement"), (int)(ranks * threads) - 1);
        cr_expect_eq(json_number(last, "rank"), ranks - 1);
        cr_expect(threads > 1 || json_number(last, "lps") > 0); /* two may trade theirs */
        rollbacks += json_number(record, "rollbacks");
    }
    cr_expect(rollbacks > 0);
}

Test(bridge_mpirun, phold)
{
    check_model("phold lps=128 population=4 --until=20");
}

Test(bridge_mpirun, projection)
{
    check_model("projection persons=3000 regions=12 --until=2028 --measure=all");
}

Test(bridge_mpirun, demography)
{
    check_model("demography families=600 regions=12 --until=2022");
}

Test(bridge_mpirun, segregation)
{
    check_model("segregation size=12 agents=80 --until=4 --every=1 --measure=all");
}

Test(bridge_mpirun, tcar)
{
    check_model("tcar size=8 robots=12 visits=4 obstacles=0.1");
}

Test(bridge_mpirun, tuberculosis)
{
    check_model("tuberculosis size=6 people=600 --until=5 --every=1");
}

static void write_couriers(void)
{
    need_mpi();
    write_file("couriers.c", read_file(project_path("tests/bridge/couriers.c.txt")));
}

Test(bridge_mpirun, callbacks_of_a_compiled_model_cross_ranks_and_one_rank_speaks)
{
    write_couriers();
    const char *model = "couriers.c load=100000 --until=12";
    const struct finished finished = mpirun(3, text_of("%s --out=out", model));
    assert_status(finished, 0);
    const char *digest = strstr(finished.out, "digest");
    cr_expect(digest && !strstr(digest + 1, "digest"), "%s", finished.out);
    expect_contains(finished.out, "on 3 ranks");
    cr_expect(file_exists("out/report.html"));
    expect_same_tables(run_alone(model), model);
    expect_contains(read_file("out/notes.csv"), "chime after ring");

    write_file("other.c",
               text_of("%s\nWEFT_API int more(void) { return 1; }", read_file("couriers.c")));
    const struct finished unlike = await_program(
        start_mpirun("-np 1 weft run couriers.c --until=1 : -np 1 weft run other.c --until=1"));
    assert_status(unlike, 2);
    expect_contains(unlike.err, "on rank 1, the build of Weft or of the model differs");
}

Test(bridge_mpirun, a_rank_that_is_killed_ends_the_job_and_the_committed_rows_stay)
{
    write_couriers();
    cr_expect_neq(mpirun(3, "couriers.c killed=20 --until=40 --threads=1 --out=out").status, 0);
    cr_expect(!file_exists("out/run.json") && file_exists("out/run.json.unfinished"));
    run_alone("couriers.c --until=40");
    const char *kept = read_file("out/notes.csv");
    cr_expect(strncmp(kept, read_file("alone/notes.csv"), strlen(kept)) == 0);
    cr_expect_eq(kept[strlen(kept) - 1], '\n');
    expect_contains(read_file("out/measures.csv"), "\n19,12\n");
}

/* mpirun kills its ranks a second after it has passed the signal on, unless they have ended. */
Test(bridge_mpirun, ending_mpirun_interrupts_the_run)
{
    need_mpi();
    const struct process process =
        start_mpirun("-np 2 weft run phold lps=16 --until=inf --every=1 --no-report --out=out");
    for (struct stat status; stat("out/measures.csv", &status) != 0 || status.st_size < 200;)
        usleep(1000);
    kill(process.id, SIGTERM);
    cr_expect_neq(await_program(process).status, 0);
    if (!file_exists("out/run.json.unfinished"))
        cr_expect_str_eq(json_text(read_json("out/run.json"), "stop_reason"), "interrupted");
    const char *table = read_file("out/measures.csv");
    cr_expect_eq(table[strlen(table) - 1], '\n');
}

Test(bridge_mpirun, bad_input_is_refused_once)
{
    need_mpi();
    const struct finished finished = mpirun(3, "phold lps=none");
    assert_status(finished, 2);
    const char *complaint = strstr(finished.err, "weft: ");
    cr_expect(complaint && !strstr(complaint + 1, "weft: "), "%s", finished.err);
}

Test(bridge_mpirun, without_the_plug_in_a_rank_refuses_to_run)
{
    enter_scratch();
    assert_status(RUN_PROGRAM("cp", build_path("weft"), "lonely"), 0);
    const struct finished finished =
        RUN_PROGRAM("env", "OMPI_COMM_WORLD_SIZE=2", "./lonely", "run", "phold", "--out=out");
    assert_status(finished, 2);
    expect_contains(finished.err, "the MPI bridge is missing");
    cr_expect(!file_exists("out"));
}
