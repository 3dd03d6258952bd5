#include "engine/module/build.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>

#include "engine/module/embedded.h"
#include "engine/module/recipe.h"
#include "engine/module/tools.h"
#include "engine/run/shortage.h"

enum { FLAG_FILE_DEPTH = 4, BYTES_TO_COMPILE = 1 << 20, FILES_TO_COMPILE = 16 };

struct job {
    struct build *build;
    const char *folder;
    struct path work; /* for all that is not kept */
    struct words objects, assemblies;
    bool is_clang, has_twin;
    struct message fault;
    struct message *why;
};

/* NAME/ for NAME.c. */
static struct path folder_of_parts(const struct build *build)
{
    return path_of("%.*s/", (int)strlen(build->source.text) - 2, build->source.text);
}

static int is_source(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && path_ends_with(entry->d_name, ".c");
}

void build_prepare(struct build *build, const char *name)
{
    *build = (struct build){.name = name};
    build->source = path_of("%s%s", *name == '-' || *name == '@' ? "./" : "", name);
    tool_command("CC", "cc", &build->compiler);

    const struct path folder = folder_of_parts(build);
    struct dirent **entries = NULL;
    const int count = scandir(folder.text, &entries, is_source, alphasort);
    for (int i = 0; i < count; i++) {
        words_add(&build->parts, "%s%s", folder.text, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
}

/* A compiler takes more words from @FILE, also in -Wp,@FILE, and that may name further files. */
static void describe_flag_files(const char *text, int depth, struct words *facts)
{
    for (const char *at = text; depth > 0 && (at = strchr(at, '@')); at++) {
        const bool is_quoted = at > text && (at[-1] == '"' || at[-1] == '\'');
        const int length = (int)strcspn(at + 1, is_quoted ? "\"'" : " \t\r\n");
        char *flags = file_read(path_of("%.*s", length, at + 1).text, NULL);
        if (!flags)
            flags = file_read(path_of("%.*s", (int)strcspn(at + 1, ", \t\r\n"), at + 1).text, NULL);
        if (flags) {
            words_add(facts, "@%s", flags);
            describe_flag_files(flags, depth - 1, facts);
        }
        free(flags);
    }
}

void build_describe(const struct build *build, struct words *facts)
{
    static const char *const VARIABLES[] = {"CPATH", "C_INCLUDE_PATH", "LIBRARY_PATH", "OBJCOPY"};
    for (size_t i = 0; i < sizeof VARIABLES / sizeof *VARIABLES; i++) {
        const char *value = getenv(VARIABLES[i]);
        words_add(facts, "%s", value ? value : "");
    }
    for (const struct embedded_file *file = embedded_files; file->path; file++)
        words_add(facts, "%s\n%s", file->path, file->text);
    /* In "ccache gcc", both words are programs. */
    for (size_t i = 0; i < build->compiler.count; i++) {
        const struct path program = path_resolved(tool_find(build->compiler.items[i]).text);
        struct stat status = {0};
        stat(program.text, &status);
        words_add(facts, "%s %s %ld %ld.%ld", build->compiler.items[i], program.text,
                  status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
        describe_flag_files(build->compiler.items[i], FLAG_FILE_DEPTH, facts);
    }
    words_add(facts, "%s", build->source.text);
    words_add(facts, "%s", path_resolved(build->source.text).text);
    words_extend(facts, &build->parts);
    facts->is_incomplete |= build->compiler.is_incomplete;
}

static bool cannot_write(const struct job *job)
{
    const int error = errno;
    message_add(job->why, "cannot compile %s in %s", job->build->name, job->folder);
    message_add_cause(job->why, error, "make that folder writable");
    message_add(job->why, "; XDG_CACHE_HOME chooses the place");
    return false;
}

/* A tool's status does not tell a full disk from a faulty model. */
static bool tool_failed(const struct job *job, const char *file, const char *deed, const char *tool)
{
    struct statvfs disk;
    if (statvfs(job->folder, &disk) == 0 &&
        ((disk.f_blocks && disk.f_bavail * disk.f_frsize < BYTES_TO_COMPILE) ||
         (disk.f_files && disk.f_favail < FILES_TO_COMPILE))) {
        errno = ENOSPC;
        return cannot_write(job);
    }
    message_add(job->why, "%s does not %s; mend what the %s reports above", file, deed, tool);
    return false;
}

static bool cannot_start(const struct job *job)
{
    const int error = errno;
    const struct build *build = job->build;
    message_add(job->why, "cannot start the compiler '%s' for %s: %s; %s",
                build->compiler.count ? build->compiler.items[0] : "", build->name, strerror(error),
                shortage_advice(error, "install gcc or clang, or set CC"));
    job->why->is_shortage = is_shortage(error);
    return false;
}

static bool write_headers(const struct job *job)
{
    for (const struct embedded_file *file = embedded_files; file->path; file++) {
        const struct path path = path_of("%s%s", job->work.text, file->path);
        if (!folders_make(path.text) || !file_write(path.text, file->text))
            return cannot_write(job);
    }
    return file_write(path_of("%sempty.c", job->work.text).text, "") || cannot_write(job);
}

static struct words compiler_with(const struct job *job, const char *flags)
{
    struct words command = {0};
    words_extend(&command, &job->build->compiler);
    words_split(&command, flags);
    return command;
}

static void add_output(struct words *command, const char *folder, const char *name)
{
    words_add(command, "-o");
    words_add(command, "%s%s", folder, name);
}

static bool is_clang(const struct job *job)
{
    struct words command = compiler_with(job, "-dM -E -x c /dev/null");
    add_output(&command, job->work.text, "macros");
    tool_succeeds(tool_start(&command, false));
    char *macros = file_read(path_of("%smacros", job->work.text).text, NULL);
    const bool found = macros && strstr(macros, "__clang__");
    free(macros);
    return found;
}

/* Adds the output to `outputs`. */
static pid_t start_compiling(const struct job *job, struct words *command, const char *source,
                             struct words *outputs, bool is_plain)
{
    const struct path output =
        path_of("%s%zu.%s", job->work.text, outputs->count, is_plain ? "o" : "s");
    words_add(outputs, "%s", output.text);
    recipe_words("both", command);
    words_add(command, "-I%sinclude", job->work.text);
    add_output(command, "", output.text);
    /* A driver passes on its file's bare name, and @NAME would stand for what NAME holds. */
    if (*basename(source) == '@') {
        words_add(command, "%sempty.c", job->work.text);
        words_add(command, "-include");
    }
    words_add(command, "%s", source);
    return tool_start(command, is_plain);
}

static bool judge(struct job *job, size_t number, const char *ending,
                  void (*by)(const char *text, struct message *fault))
{
    char *text = file_read(path_of("%s%zu.%s", job->work.text, number, ending).text, NULL);
    if (!text)
        return false;
    by(text, &job->fault);
    free(text);
    return true;
}

static bool compile_twin(struct job *job, const char *source)
{
    const size_t number = job->assemblies.count;
    struct words command = compiler_with(job, job->is_clang ? "-S" : "-S -save-temps=obj");
    recipe_twin_flags(job->is_clang, &command);
    words_add(&command, "-include");
    words_add(&command, "%sengine/module/prelude.h", job->work.text);
    return tool_succeeds(start_compiling(job, &command, source, &job->assemblies, false)) &&
           judge(job, number, "s", recipe_judge_assembly) &&
           (job->is_clang || judge(job, number, "i", recipe_judge_gcc_source));
}

static bool compile(struct job *job, const char *source)
{
    struct build *build = job->build;
    const struct path list = path_of("%s%zu.d", job->work.text, job->objects.count);
    struct words command = compiler_with(job, "-c -MD -MT model -MF");
    words_add(&command, "%s", list.text);
    const pid_t plain = start_compiling(job, &command, source, &job->objects, true);
    if (plain < 0)
        return cannot_start(job);
    if (job->objects.count == 1)
        job->is_clang = is_clang(job);
    job->has_twin = job->has_twin && compile_twin(job, source);
    if (!tool_succeeds(plain))
        return tool_failed(job, source, "compile", "compiler");
    build->knows_inputs &= tool_read_inputs(list.text, job->work.text, &build->inputs);
    return true;
}

/* Whether an input is this file, or lies in this folder. */
static bool has_read(const struct build *build, const char *path)
{
    const struct path wanted = path_resolved(path);
    const size_t length = strlen(wanted.text);
    for (size_t i = 0; length && i < build->inputs.count; i++) {
        const struct path input = path_resolved(build->inputs.items[i]);
        if (strncmp(input.text, wanted.text, length) == 0 && strchr("/", input.text[length]))
            return true;
    }
    return false;
}

static bool compile_all(struct job *job)
{
    const struct build *build = job->build;
    if (!compile(job, build->source.text))
        return false;
    if (!build->parts.count || !has_read(build, folder_of_parts(build).text))
        return true;
    for (size_t i = 0; i < build->parts.count; i++)
        if (!has_read(build, build->parts.items[i]) && !compile(job, build->parts.items[i]))
            return false;
    return true;
}

static pid_t start_linking(const struct job *job, const struct words *objects, bool is_plain)
{
    struct words command = compiler_with(job, "");
    words_extend(&command, objects);
    recipe_words("link", &command);
    add_output(&command, job->folder, is_plain ? "/" PLAIN_FILE : "/" TWIN_FILE);
    return tool_start(&command, is_plain);
}

static bool link_twin(struct job *job)
{
    struct words command = compiler_with(job, "-r -nostdlib");
    words_extend(&command, &job->assemblies);
    add_output(&command, job->work.text, "twin.o");
    if (!tool_succeeds(tool_start(&command, false)))
        return false;

    struct words object = {0};
    words_add(&object, "%stwin.o", job->work.text);
    tool_command("OBJCOPY", "objcopy", &command);
    recipe_renamings(&command);
    words_extend(&command, &object);
    const bool is_linked = tool_succeeds(tool_start(&command, false)) &&
                           tool_succeeds(start_linking(job, &object, false));
    words_free(&object);
    return is_linked;
}

static bool link_both(struct job *job)
{
    const pid_t plain = start_linking(job, &job->objects, true);
    if (plain < 0)
        return cannot_start(job);
    if (!job->has_twin || !link_twin(job)) {
        folder_remove(path_of("%s/" TWIN_FILE, job->folder).text);
        job->fault = (struct message){0};
        message_add(&job->fault, "it could not be compiled to report its stores, which takes gcc "
                                 "or clang, and objcopy");
        job->build->knows_inputs = false; /* the cause may pass, so the result is not reused */
    }
    if (!tool_succeeds(plain))
        return tool_failed(job, job->build->name, "link", "linker");
    return file_write(path_of("%s/" FAULT_FILE, job->folder).text, job->fault.text) ||
           cannot_write(job);
}

bool build_run(struct build *build, const char *folder, struct message *why)
{
    struct job job = {.build = build, .folder = folder, .has_twin = true, .why = why};
    job.work = path_of("%s/work/", folder);
    build->knows_inputs = true;
    const bool is_built = write_headers(&job) && compile_all(&job) && link_both(&job);
    folder_remove(job.work.text);
    words_free(&job.objects);
    words_free(&job.assemblies);
    return is_built;
}

void build_free(struct build *build)
{
    words_free(&build->compiler);
    words_free(&build->parts);
    words_free(&build->inputs);
}
