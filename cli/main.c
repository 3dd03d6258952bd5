/* Finds the command, and answers --help and --version. */
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "cli/print.h"
#include "engine/run/suggest.h"
#include "mm/allocator.h"

struct command {
    const char *name;
    const char *usage;
    const char *summary;
    enum weft_status (*execute)(char *const *words);
    void (*print_more_help)(void);
};

static const struct command commands[] = {
    {"list", "list", "List the bundled models.", list_command, NULL},
    {"describe", "describe MODEL", "Show a model's parameters, measures and tables.",
     describe_command, NULL},
    {"run", "run MODEL [name=value ...] [options]", "Run a model and write its results.",
     run_command, print_options},
    {"verify", "verify MODEL [name=value ...] [options]", "Check that a model keeps the rules.",
     verify_command, print_verify_help},
    {"sweep", "sweep MODEL [name=a,b,c] [name=from:to:step] --replications N [options]",
     "Run every setting of the parameters N times, and summarise.", sweep_command,
     print_sweep_help},
    {"report", "report DIR", "Write DIR/report.html anew from a run's or a sweep's tables.",
     report_command, NULL},
    {"new", "new NAME [--kind events|agents|steps]", "Write NAME.c, a model to start from.",
     new_command, print_new_help},
    {"topology", "topology FILE [--path FROM TO]",
     "Describe a topology file, or find a path in it.", topology_command, NULL},
};

enum { COMMAND_COUNT = sizeof commands / sizeof *commands };

static void print_help(FILE *stream)
{
    fputs("Weft runs a discrete-event simulation on all the cores of a machine.\n\nUsage:\n",
          stream);
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        fprintf(stream, "  weft %s\n      %s\n", commands[i].usage, commands[i].summary);
    fputs("  weft COMMAND --help\n"
          "  weft --version\n"
          "\nMODEL is a name from 'weft list', or your own .c or .so file.\n"
          "\nExample:\n"
          "  weft run projection persons=100000 --until 2050 --out results\n",
          stream);
}

static bool is_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static bool asks_for_help(char *const *words)
{
    while (*words && !is_help(*words))
        words++;
    return *words != NULL;
}

/* Complains and returns NULL if there is none. */
static const struct command *find_command(const char *name)
{
    struct suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < COMMAND_COUNT; i++) {
        if (strcmp(commands[i].name, name) == 0)
            return &commands[i];
        suggestion_offer(&suggestion, commands[i].name);
    }
    suggestion_offer(&suggestion, "--help");
    suggestion_offer(&suggestion, "--version");
    complain("there is no command '%.80s'; %s", name, suggestion_advice(&suggestion));
    return NULL;
}

static enum weft_status print_command_help(const struct command *command)
{
    printf("Usage: weft %s\n\n%s\n", command->usage, command->summary);
    if (command->print_more_help)
        command->print_more_help();
    return finish_output();
}

static enum weft_status dispatch(char *const *words)
{
    if (strcmp(words[0], "--version") == 0) {
        puts("weft " WEFT_VERSION);
        return finish_output();
    }
    const bool help_first = is_help(words[0]) || strcmp(words[0], "help") == 0;
    if (help_first && (!words[1] || is_help(words[1]))) {
        print_help(stdout);
        return finish_output();
    }
    const struct command *command = find_command(words[help_first ? 1 : 0]);
    if (!command)
        return WEFT_BAD_INPUT;
    if (help_first || asks_for_help(words))
        return print_command_help(command);
    return command->execute(words + 1);
}

/* A table would otherwise get the number of a closed stream, and the messages meant for that. */
static void occupy_closed_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0)
            (void)open("/dev/null", stream == STDERR_FILENO ? O_WRONLY : O_RDONLY);
}

int main(int count, char **words)
{
    /* Writing past a limit on file size then fails with an error that can be reported. */
    signal(SIGXFSZ, SIG_IGN);
    /* If it came to us ignored, how a compiler or another child ended would be lost. */
    signal(SIGCHLD, SIG_DFL);
    occupy_closed_streams();
    if (!allocator_welcome())
        return (int)complain_of_memory();
    if (count < 2) {
        print_help(stderr);
        return WEFT_BAD_INPUT;
    }
    const enum weft_status status = dispatch(words + 1);
    return (int)(status == WEFT_OK ? finish_remarks() : status);
}
