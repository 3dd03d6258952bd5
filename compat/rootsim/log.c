#include "compat/rootsim/log.h"

static void print_line(FILE *file, const char *format, va_list arguments)
{
    flockfile(file);
    (void)fputs("weft: ", file);
    (void)vfprintf(file, format, arguments);
    (void)fputc('\n', file);
    (void)fflush(file);
    funlockfile(file);
}

void log_line(const struct simulation_configuration *configuration, enum log_level level,
              const char *format, ...)
{
    if (level < configuration->log_level)
        return;
    va_list arguments;
    va_start(arguments, format);
    print_line(configuration->logfile ? configuration->logfile : stderr, format, arguments);
    va_end(arguments);
}

bool log_error(const struct simulation_configuration *configuration, const char *format, ...)
{
    FILE *log = configuration->log_level < LOG_SILENT ? configuration->logfile : NULL;
    va_list arguments;
    va_start(arguments, format);
    print_line(stderr, format, arguments);
    va_end(arguments);
    if (log && log != stderr) {
        va_start(arguments, format);
        print_line(log, format, arguments);
        va_end(arguments);
    }
    return false;
}
