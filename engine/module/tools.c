#include "engine/module/tools.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { POLL_MICROSECONDS = 1000, POLLS_OF_GRACE = 1000 };

static atomic_bool is_interrupted; /* orders nothing: it carries no data */

static bool is_program(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0;
}

struct path tool_find(const char *name)
{
    if (strchr(name, '/'))
        return path_of("%s", is_program(name) ? name : "");
    const char *folder = getenv("PATH");
    for (folder = folder ? folder : "/bin:/usr/bin";; folder++) {
        const int length = (int)strcspn(folder, ":");
        const struct path path = path_of("%.*s%s/%s", length, folder, length ? "" : ".", name);
        if (is_program(path.text))
            return path;
        folder += length;
        if (!*folder)
            return (struct path){""};
    }
}

void tool_command(const char *variable, const char *usual, struct words *command)
{
    const char *given = getenv(variable);
    if (!given || strspn(given, " \t") == strcspn(given, "\n"))
        given = usual;
    if (*tool_find(given).text)
        words_add(command, "%s", given);
    else
        words_split(command, given);
}

/* A compiler starts programs of its own, so each tool gets a process group, to be ended as a whole.
 * With SIGTTOU blocked it may still write to the terminal. Returns 0 or an errno. */
static int spawn(pid_t *process, char *const *command, const posix_spawn_file_actions_t *actions)
{
    posix_spawnattr_t attributes;
    int error = posix_spawnattr_init(&attributes);
    if (error)
        return error;
    sigset_t blocked;
    sigemptyset(&blocked);
    sigaddset(&blocked, SIGTTOU);
    posix_spawnattr_setsigmask(&attributes, &blocked);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
    error = posix_spawnp(process, *command, actions, &attributes, command, environ);
    posix_spawnattr_destroy(&attributes);
    return error;
}

static pid_t start(struct words *command, bool is_heard, int output)
{
    pid_t process = -1;
    posix_spawn_file_actions_t actions;
    int error = atomic_load(&is_interrupted) ? EINTR
                : command->is_incomplete     ? ENOMEM
                                             : posix_spawn_file_actions_init(&actions);
    if (!error) {
        if (output != STDERR_FILENO)
            posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
        posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
        if (!is_heard || fcntl(STDERR_FILENO, F_GETFD) < 0)
            posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
        if (output == STDERR_FILENO)
            posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
        error = spawn(&process, command->items, &actions);
        posix_spawn_file_actions_destroy(&actions);
    }
    words_free(command);
    errno = error;
    return error ? -1 : process;
}

pid_t tool_start(struct words *command, bool is_heard)
{
    return start(command, is_heard, STDERR_FILENO);
}

pid_t tool_start_into(struct words *command, int output)
{
    return start(command, false, output);
}

/* SIGTERM comes first, so that a compiler removes its own temporary files. */
static void end_group(pid_t process)
{
    kill(-process, SIGTERM);
    siginfo_t ended = {0};
    for (int i = 0; i < POLLS_OF_GRACE && !ended.si_pid; i++) {
        usleep(POLL_MICROSECONDS);
        waitid(P_PID, (id_t)process, &ended, WEXITED | WNOHANG | WNOWAIT);
    }
    kill(-process, SIGKILL);
    while (waitpid(process, NULL, 0) < 0 && errno == EINTR)
        ;
}

/* It polls, since an interrupt just before a blocking wait would be missed. */
bool tool_succeeds(pid_t process)
{
    if (process <= 0)
        return false;
    for (int status = 0; !atomic_load(&is_interrupted); usleep(POLL_MICROSECONDS)) {
        const pid_t ended = waitpid(process, &status, WNOHANG);
        if (ended != 0)
            return ended == process && WIFEXITED(status) && WEXITSTATUS(status) == 0;
    }
    end_group(process);
    return false;
}

void tools_interrupt(void)
{
    atomic_store(&is_interrupted, true);
}

/* Takes one path off a rule for make, and undoes its escapes in place. NULL at the end. */
static const char *take_path(char **rest)
{
    char *from = *rest;
    while (*from == ' ' || *from == '\n' || (*from == '\\' && from[1] == '\n'))
        from++;
    char *const path = from;
    char *to = from;
    while (*from && *from != ' ' && *from != '\n') {
        const bool is_escape = (*from == '\\' && (from[1] == ' ' || from[1] == '#')) ||
                               (*from == '$' && from[1] == '$');
        from += is_escape;
        *to++ = *from++;
    }
    *rest = *from ? from + 1 : from;
    *to = '\0';
    return *path ? path : NULL;
}

bool tool_read_inputs(const char *list, const char *except, struct words *inputs)
{
    char *text = file_read(list, NULL);
    if (!text)
        return false;
    char *rest = text;
    take_path(&rest); /* the target */
    for (const char *path = NULL; (path = take_path(&rest));)
        if (strncmp(path, except, strlen(except)) != 0 && !words_have(inputs, path))
            words_add(inputs, "%s", path);
    free(text);
    return !inputs->is_incomplete;
}
