#include "engine/module/tools.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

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

pid_t tool_start(struct words *command, bool is_heard)
{
    pid_t process = -1;
    posix_spawn_file_actions_t actions;
    int error = command->is_incomplete ? ENOMEM : posix_spawn_file_actions_init(&actions);
    if (!error) {
        posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
        if (!is_heard || fcntl(STDERR_FILENO, F_GETFD) < 0)
            posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
        posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
        error = posix_spawnp(&process, command->items[0], &actions, NULL, command->items, environ);
        posix_spawn_file_actions_destroy(&actions);
    }
    words_free(command);
    errno = error;
    return error ? -1 : process;
}

bool tool_succeeds(pid_t process)
{
    int status = 0;
    while (process > 0) {
        if (waitpid(process, &status, 0) == process)
            return WIFEXITED(status) && WEXITSTATUS(status) == 0;
        if (errno != EINTR)
            break;
    }
    return false;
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
