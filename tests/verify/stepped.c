/* weft verify, on the faults of stepped_suspect.c.txt. */
#include <string.h>

#include <criterion/criterion.h>

#include "tests/verify/support.h"

TestSuite(verify_stepped, .init = enter_scratch);

#define READ "a write in the read phase: it changes "
#define REACH "a write beyond the reach of an atomic ask: it changes "
#define LOOK "a write in a callback that only reads: it changes "
#define HOOK "a write in `leave` or `arrive`: it changes "
#define CULPRIT "tick 3, in the step, in the turn of turtle 7 (ants)\n"
#define OBSERVER "tick 3, in the step\n"

Test(verify_stepped, judges_each_store_by_its_phase)
{
    write_suspect("stepped_suspect.c.txt", "#define WITH_LIBC");
    const struct finished innocent = WEFT("verify", "suspect.c", "--threads=3");
    expect_pass(innocent, " agent-steps in ");
    expect_contains(innocent.out, "all measures   ok");
    expect_contains(innocent.out, "shaken         ok, 3 workers in");
    cr_expect(!strstr(innocent.out, "undo") && !strstr(innocent.out, "conservative"));
    cr_expect(!strstr(WEFT("verify", "suspect.c", "--vectors=none", "--until=1").out, "vectors"));

    static const struct breach BREACHES[] = {
        {"turtle", READ "byte 56 of turtle 8 (ants)", CULPRIT},
        {"original", READ "byte 56 of turtle 7 (ants) as others see it", CULPRIT},
        {"draft", READ "byte 56 of turtle ", CULPRIT},
        {"patch", READ "byte 0 of patch (2, 3)", CULPRIT},
        {"link", READ "byte 32 of the link from turtle 7 to 9", CULPRIT},
        {"globals", READ "byte 0 of the globals in world->state", CULPRIT},
        {"heap", READ "the observer's heap", CULPRIT},
        {"local", READ "a local variable of the observer", CULPRIT},
        {"block", READ "a block from malloc that is not this agent's", CULPRIT},
        {"partition", READ "byte 0 of the data of partition 1", CULPRIT},
        {"stream", READ "the observer's random stream", CULPRIT},
        {"spare", READ "byte 40 of the globals", CULPRIT},
        {"text", READ "byte 64 of turtle 8", CULPRIT},
        {"next_patch", READ "byte 0 of patch (1, 0)", "in the turn of patch (0, 0)"},
        {"start", READ "byte 56 of turtle 6", "tick 0, in init, in the turn of turtle 7"},
        {"arithmetic", "at a distance of 2 where the reach is 1", CULPRIT},
        {"far_turtle", REACH "byte 56 of turtle ", CULPRIT},
        {"near_globals", REACH "byte 0 of the globals", CULPRIT},
        {"near_link", REACH "byte 32 of the link", CULPRIT},
        {"test", LOOK "byte 56 of turtle 7", CULPRIT},
        {"inner_test", LOOK "byte 0 of patch", "tick 3, in the step, in the turn of turtle"},
        {"reporter", LOOK "byte 0 of the globals", CULPRIT},
        {"measure", LOOK "byte 56 of turtle 7", "tick 3, in a measure\n"},
        {"colour", LOOK "byte 56 of turtle 7", "tick 3, in a measure, in the turn of turtle 7"},
        {"hook_globals", HOOK "byte 0 of the globals", "tick 3"},
        {"hook_partition", HOOK "byte 0 of the data of partition 1", "tick 3"},
        {"x", "it assigns `x` of turtle 7", CULPRIT},
        {"dead", "it assigns `is_dead` of turtle 7", CULPRIT},
        {"id", "it assigns `id` of turtle ", OBSERVER},
        {"end", "it assigns `to` of the link", "in the turn of the link from turtle"},
        {"stale", "a pointer from before an ask", OBSERVER},
        {"stale_newborn", "a newborn's from before an ask", OBSERVER},
        {"static", "static variable `calls`", CULPRIT},
        {"params", "byte 0 of the parameters", CULPRIT},
        {"rand", "it calls rand", CULPRIT},
        {"clock", "it calls time, which reads the clock", CULPRIT},
        {"print", "it calls printf", CULPRIT},
        {"malloc", "it keeps a block from plain malloc", CULPRIT},
        {0},
    };
    expect_breaches("suspect.c", BREACHES, true);
    expect_contains(REPORT("suspect.c", "fail", "--seed=1"),
                    "fails in a sequential run: tick 3, in the step: out of food");
}

/* The fault shows only if two threads have turns in that tick, which --balance none ensures. */
Test(verify_stepped, names_the_first_tick_that_differs)
{
    write_suspect("stepped_suspect.c.txt", "");
    const char *report = REPORT("suspect.c", "thread", "--balance=none");
    expect_contains(report, "differs from its sequential run on threads, with --shake");
    expect_contains(report, "first tick    tick 3, in the step");
    expect_contains(report, "total has other values");
    expect_contains(report, "thread-local variable");
    cr_expect(!strstr(report, "LP"), "%s", report);

    report = REPORT("suspect.c", "stale_read", "--seed=1");
    expect_contains(report, "first tick    tick 3, in the step");
    expect_contains(report, "it writes other rows");
    expect_contains(report, "a pointer from before an ask");
}
