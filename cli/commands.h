/* The commands of the weft program. Each gets the words after its own name, ending with NULL. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include <weft/run.h>

enum weft_status list_command(char *const *words);
enum weft_status describe_command(char *const *words);
enum weft_status run_command(char *const *words);
enum weft_status verify_command(char *const *words);
enum weft_status sweep_command(char *const *words);
enum weft_status report_command(char *const *words);
enum weft_status new_command(char *const *words);
enum weft_status topology_command(char *const *words);

/* The part of `weft run --help` that lists the options. */
void print_options(void);

/* The rest of `weft verify --help`. */
void print_verify_help(void);

/* The rest of `weft new --help`. */
void print_new_help(void);

/* The rest of `weft sweep --help`. */
void print_sweep_help(void);

#endif
