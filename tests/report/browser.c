/* The page in headless Chromium, launched once and driven through a pipe with its DevTools
 * protocol. The keys are pressed as a user presses them. */
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <criterion/criterion.h>

#include "tests/report/odd.h"
#include "tests/steps/painter.h"
#include "tests/support/command.h"
#include "tests/support/simulation.h"

TestSuite(report_page, .init = enter_scratch);

static struct {
    pid_t process;
    FILE *requests, *replies;
    unsigned sent;
    const char *session; /* as a member of a request */
    bool has_loaded;
} browser = {.session = ""};

/* It reads requests from descriptor 3 and replies on 4. Its sandbox does not work for root, or in
 * most containers. */
static void become_browser(int requests, int replies)
{
    const int in = fcntl(requests, F_DUPFD_CLOEXEC, 5), out = fcntl(replies, F_DUPFD_CLOEXEC, 5);
    const int log = open("chromium.log", O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    const char *home = realpath(".", NULL);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (home && setenv("HOME", home, 1) == 0 && dup2(log, 1) >= 0 && dup2(log, 2) >= 0 &&
        dup2(in, 3) >= 0 && dup2(out, 4) >= 0)
        execlp("chromium", "chromium", "--headless", "--no-sandbox", "--disable-gpu",
               "--disable-dev-shm-usage", "--no-first-run", "--disable-extensions",
               "--disable-background-networking", "--disable-component-update",
               "--host-resolver-rules=MAP * ~NOTFOUND", "--user-data-dir=profile",
               "--remote-debugging-pipe", "--no-startup-window", NULL);
    _exit(127);
}

/* Any complaint of the page or of its security policy fails the test. */
static const cJSON *receive(void)
{
    char *text = NULL;
    size_t size = 0;
    cr_assert(getdelim(&text, &size, '\0', browser.replies) > 0, "Chromium has ended:\n%s",
              read_file("chromium.log"));
    write_file("reply.json", text);
    free(text);
    const cJSON *reply = read_json("reply.json");
    const char *event = cJSON_GetStringValue(cJSON_GetObjectItem(reply, "method"));
    const bool is_complaint = event && (strcmp(event, "Runtime.exceptionThrown") == 0 ||
                                        strcmp(event, "Runtime.consoleAPICalled") == 0 ||
                                        strcmp(event, "Log.entryAdded") == 0);
    cr_expect(!is_complaint && !cJSON_HasObjectItem(reply, "error"), "%s", read_file("reply.json"));
    browser.has_loaded |= event && strcmp(event, "Page.loadEventFired") == 0;
    return reply;
}

static const cJSON *call(const char *method, const char *params)
{
    fprintf(browser.requests, "{\"id\":%u,%s\"method\":\"%s\",\"params\":{%s}}%c", ++browser.sent,
            browser.session, method, params, '\0');
    fflush(browser.requests);
    for (;;) {
        const cJSON *reply = receive();
        if (cJSON_GetNumberValue(cJSON_GetObjectItem(reply, "id")) == browser.sent)
            return json_at(reply, "result");
    }
}

static void launch(void)
{
    int requests[2], replies[2];
    cr_assert(pipe2(requests, O_CLOEXEC) == 0 && pipe2(replies, O_CLOEXEC) == 0);
    browser.process = fork();
    if (browser.process == 0)
        become_browser(requests[0], replies[1]);
    close(requests[0]);
    close(replies[1]);
    browser.requests = fdopen(requests[1], "w");
    browser.replies = fdopen(replies[0], "r");

    const char *tab = json_text(call("Target.createTarget", "\"url\":\"about:blank\""), "targetId");
    const cJSON *attached =
        call("Target.attachToTarget", text_of("\"targetId\":\"%s\",\"flatten\":true", tab));
    browser.session = text_of("\"sessionId\":\"%s\",", json_text(attached, "sessionId"));
    call("Runtime.enable", "");
    call("Log.enable", "");
    call("Page.enable", "");
    call("Emulation.setFocusEmulationEnabled", "\"enabled\":true");
}

static void quit(void)
{
    browser.session = "";
    call("Browser.close", "");
    waitpid(browser.process, NULL, 0);
}

static const char *as_string(const char *text)
{
    cJSON *string = cJSON_CreateString(text);
    char *json = cJSON_PrintUnformatted(string);
    const char *copy = text_of("%s", json);
    cJSON_free(json);
    cJSON_Delete(string);
    return copy;
}

static void check(const char *script)
{
    const cJSON *result = call(
        "Runtime.evaluate", text_of("\"awaitPromise\":true,\"expression\":%s", as_string(script)));
    cr_expect(!cJSON_HasObjectItem(result, "exceptionDetails"), "%.200s: %s", script,
              json_text(result, "result/description"));
}

static void open_report(const char *folder, int width)
{
    call("Emulation.setDeviceMetricsOverride",
         text_of("\"width\":%d,\"height\":800,\"deviceScaleFactor\":1,\"mobile\":false", width));
    char *path = realpath(folder, NULL);
    browser.has_loaded = false;
    call("Page.navigate", text_of("\"url\":%s", as_string(text_of("file://%s/report.html", path))));
    free(path);
    while (!browser.has_loaded)
        receive();
    check(read_file(project_path("tests/report/checks.js")));
}

enum key { ENTER = 13, HOME = 36, RIGHT = 39, DOWN = 40 };

static void press(enum key key)
{
    static const char *const names[] = {[ENTER] = "Enter\",\"text\":\"\\r",
                                        [HOME] = "Home",
                                        [RIGHT] = "ArrowRight",
                                        [DOWN] = "ArrowDown"};
    const char *which = text_of("\"windowsVirtualKeyCode\":%d,\"key\":\"%s\"", key, names[key]);
    call("Input.dispatchKeyEvent", text_of("\"type\":\"keyDown\",%s", which));
    call("Input.dispatchKeyEvent", text_of("\"type\":\"keyUp\",%s", which));
}

/* The slider goes to the first picture, and the button plays on from there. */
static void check_player(const char *title)
{
    check(text_of("focusOn('%s', 'input')", title));
    press(HOME);
    check(text_of("expectChange('%s')", title));
    check(text_of("focusOn('%s', 'button')", title));
    press(ENTER);
    check(text_of("expectChange('%s')", title));
}

static void check_demography(void)
{
    assert_status(WEFT("run", "projection", "persons=5000", "--until=2025", "--out=people"), 0);
    open_report("people", 1200);
    check(
        "expectSound(['Population by sex and age', 'Life expectancy at birth', 'Total fertility "
        "rate', 'Age structure', 'Population by region', 'Population', \"Each worker's events\"])");
    check("expectLiteral('.note', 'illustrative'); expectArithmetic()");
    check_player("Population by sex and age");
    check("focusOn('Total population', 'svg')");
    press(RIGHT);
    check("expectText('Total population', 'Year 2020 10,000,000')");
}

static void check_breakdowns(void)
{
    assert_status(
        WEFT("run", "demography", "families=600", "regions=12", "--until=2023", "--out=families"),
        0);
    open_report("families", 1200);
    check("expectSound(['Population by sex and age', 'Count by age and economic status', 'Families "
          "by size', 'Families by origin', 'Families by origin and destination'])");
    check("expectRatesApart(JSON.parse(document.getElementById('data').textContent))");
    check("expectStatusesToAddUp(); document.querySelector('[aria-label*=flows]').focus()");
    press(DOWN);
    check_player("Persons by origin and destination");
}

static void check_hostile_text(void)
{
    const char *markup = as_string(MARKUP);
    write_file("g.json", text_of("{\"format\": 1, \"shape\": \"graph\", \"directed\": false, "
                                 "\"edges\": [[\"rock\", \"a\"], [\"a\", \"b\"], [\"b\", %s]]}",
                                 as_string("</script><img src=x>")));
    run_model(&odd_model, "topology=g.json --every=1 --out=graph");
    cr_assert_eq(symlink("graph", "<img src='x'>"), 0);
    assert_status(WEFT("report", "<img src='x'>"), 0);
    open_report("graph", 360);
    check("expectSound(['Visits', 'Parity', 'Mean', 'Extreme', 'Spread'])");
    check(text_of("for (const part of ['header p', '.note', '.settings td', '#tables td', "
                  "'summary', 'figcaption', '.legend']) expectLiteral(part, %s)",
                  markup));
    check("expectLiteral('.note', 'texts.csv is not UTF-8')");
    check("expectLiteral('th', '<b>text'); expectLiteral('pre', '<img src=')");
    check("expectText('Nothing', 'no value'); expectText('Extreme', 'Infinite values')");
    check("focusOn('Visits', 'canvas')");
    for (int region = 0; region < 4; region++)
        press(RIGHT);
    check("expectText('Visits', '</script><img src=x>: ')");
    check_player("Spread");
}

static void check_failed_and_short_runs(void)
{
    cr_assert_eq(run_model(&odd_model, "fail=5 --out=failed").status, WEFT_MODEL_FAILED);
    assert_status(WEFT("report", "failed"), 0);
    open_report("failed", 1200);
    check(text_of("expectSound(['Visits']); expectLiteral('.error', %s)", as_string(MARKUP)));
    check_player("Visits");

    assert_status(WEFT("run", "projection", "persons=10", "--until=2020", "--out=short"), 0);
    open_report("short", 360);
    check("expectSound(['Population by sex and age', 'Total population'])");
}

static void check_pictures(void)
{
    run_model(&painter_model, "scene=pair --until=3 --out=steps");
    write_file("steps/view/000001.png", "damaged");
    assert_status(WEFT("report", "steps"), 0);
    open_report("steps", 360);
    check("expectSound(['View', 'Ticks', \"Each worker's turns\"]); expectImage('View', 600)");
    check("expectText('View', '1 frame could not be read'); expectLiteral('dt', 'Agent-steps')");
    check("expect(!/LP|ollback/.test(document.querySelector('main').innerText), 'it has no LPs')");
    check_player("View");
}

static void check_sweeps(void)
{
#define SWEEP "sweep", "phold", "--until=2", "--every=0.5"
    assert_status(WEFT(SWEEP, "lps=1:20:1", "remote=0.1:1:0.1", "--replications=2", "--out=200"),
                  0);
    open_report("200", 1200);
    check("expectSound(['Events', 'Events by lps', 'Events by remote'])");
    check("expectBands('Events', 20); expectText('Events', 'With remote=0.1')");
    check("lastPicture = pictureOf('Events'); document.querySelector('select').focus()");
    press(DOWN);
    check("expectChange('Events')");
    check("expectBands('Events', 1); expectText('Events', 'With lps=1 remote=0.1')");

    assert_status(WEFT(SWEEP, "lps=4", "--out=once"), 0);
    open_report("once", 360);
    check("expectSound(['Events']); expectBands('Events', 0); expectLiteral('dt', 'Events')");

    assert_status(WEFT(SWEEP, "ties=no,yes", "lps=4,1e8", "--memory-limit=256M", "--replications=2",
                       "--out=<b>x"),
                  3);
    open_report("<b>x", 360);
    check("expectSound(['Events', 'Events by ties']); expectLiteral('pre', '<b>x')");
    check("expectLiteral('.error', '4 of 8 runs failed'); expectLiteral('td', 'memory limit')");
}

static void check_stored_folders(void)
{
    static const char *const charts[][2] = {{"demography", "Population by sex and age"},
                                            {"histogram", "Waits', 'Bound on the speed-up"},
                                            {"map", "Town"},
                                            {"picture", "Picture"},
                                            {"sweep", "Events by lps"}};
    assert_status(RUN_PROGRAM("cp", "-r", project_path("tests/run/format-1"), "stored"), 0);
    assert_status(RUN_PROGRAM("cp", "-r", project_path("tests/sweep/format-1"), "stored/sweep"), 0);
    for (size_t i = 0; i < sizeof charts / sizeof *charts; i++) {
        const char *folder = text_of("stored/%s", charts[i][0]);
        assert_status(WEFT("report", folder), 0);
        open_report(folder, 1200);
        check(text_of("expectSound(['%s'])", charts[i][1]));
    }
}

Test(report_page, draws_plays_and_keeps_text_inert)
{
    if (SLOWDOWN > 1)
        cr_skip_test("the plain build tests the page");
    if (RUN_PROGRAM("sh", "-c", "command -v chromium").status != 0)
        cr_skip_test("Chromium is not installed");
    launch();
    check_demography();
    check_breakdowns();
    check_hostile_text();
    check_failed_and_short_runs();
    check_pictures();
    check_sweeps();
    check_stored_folders();
    quit();
}
