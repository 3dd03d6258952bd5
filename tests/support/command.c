#include "tests/support/command.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <criterion/criterion.h>

static void redirect(int descriptor, const char *path)
{
    const int file = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0666);
    if (file < 0 || dup2(file, descriptor) < 0)
        _exit(126);
    close(file);
}

struct process start_program(const char *const *words)
{
    static unsigned started;
    started++;
    struct process process = {.out_path = text_of(".out-%u", started),
                              .err_path = text_of(".err-%u", started)};
    write_file(process.out_path, "");
    write_file(process.err_path, "");
    process.id = fork();
    if (process.id == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        redirect(STDOUT_FILENO, process.out_path);
        redirect(STDERR_FILENO, process.err_path);
        execvp(words[0], (char *const *)words);
        _exit(127);
    }
    cr_assert(process.id > 0, "cannot start %s", words[0]);
    return process;
}

struct finished await_program(struct process process)
{
    int status = 0;
    while (waitpid(process.id, &status, 0) < 0)
        cr_assert(errno == EINTR);
    const struct finished finished = {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status),
                                      read_file(process.out_path), read_file(process.err_path)};
    unlink(process.out_path);
    unlink(process.err_path);
    return finished;
}

void assert_status(struct finished finished, int status)
{
    cr_assert(finished.status == status, "the status is %d and not %d, after:\n%s%s",
              finished.status, status, finished.out, finished.err);
}

void expect_refusal(struct finished finished, const char *part)
{
    assert_status(finished, 2);
    expect_contains(finished.err, part);
    cr_expect_str_empty(finished.out);
}
