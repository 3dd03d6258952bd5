/* ranks_join: reads the launcher's environment, and finds and loads the plug-in. */
#include <dlfcn.h>
#include <glob.h>
#include <limits.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <weft/run.h>

#include "engine/bridge/ranks.h"

#define PLUG_IN "libweft-mpi.so"

static unsigned long launched_ranks(void)
{
    const char *count = getenv("OMPI_COMM_WORLD_SIZE");
    if (!count)
        count = getenv("PMI_SIZE");
    return count ? strtoul(count, NULL, 10) : 1;
}

/* Unasked, mpirun binds each rank to one core or socket, as suits a program without threads. The
 * rank takes back the cores that its launcher has. A binding that the user chose stays. */
static void undo_default_binding(void)
{
    static const char *const CHOICES[] = {
        "OMPI_MCA_hwloc_base_binding_policy", "OMPI_MCA_hwloc_base_cpu_list",
        "OMPI_MCA_hwloc_base_cpu_set",        "OMPI_MCA_rmaps_base_cpus_per_rank",
        "OMPI_MCA_rmaps_rank_file_path",      "OMPI_MCA_orte_rankfile",
    };
    const char *mapping = getenv("OMPI_MCA_rmaps_base_mapping_policy");
    bool is_chosen = mapping && strcasestr(mapping, "pe=");
    for (size_t i = 0; i < sizeof CHOICES / sizeof *CHOICES; i++)
        is_chosen |= getenv(CHOICES[i]) != NULL;
    cpu_set_t cpus;
    if (getenv("OMPI_MCA_orte_bound_at_launch") && !is_chosen &&
        sched_getaffinity(getppid(), sizeof cpus, &cpus) == 0)
        sched_setaffinity(0, sizeof cpus, &cpus);
}

/* Beside the program in a build tree, and under lib/weft where it is installed. */
static void find_plug_ins(glob_t *found)
{
    static const char *const PLACES[] = {"", "../lib*/weft/", "../lib/*/weft/"};
    char program[PATH_MAX] = "";
    const char *name = realpath("/proc/self/exe", program) ? strrchr(program, '/') : NULL;
    for (size_t i = 0; name && i < sizeof PLACES / sizeof *PLACES; i++) {
        struct message pattern = {0};
        for (const char *at = program; at <= name; at++)
            message_add(&pattern, strchr("*?[\\", *at) ? "\\%c" : "%c", *at);
        message_add(&pattern, "%s" PLUG_IN, PLACES[i]);
        glob(pattern.text, found->gl_pathc ? GLOB_APPEND : 0, NULL, found);
    }
}

static transport_opener *load_plug_in(unsigned long launched, struct message *why)
{
    glob_t found = {0};
    find_plug_ins(&found);
    void *symbol = NULL;
    for (size_t i = 0; i < found.gl_pathc && !symbol; i++) {
        void *library = dlopen(found.gl_pathv[i], RTLD_NOW | RTLD_GLOBAL);
        symbol = library ? dlsym(library, TRANSPORT_OPENER) : NULL;
    }
    if (!symbol)
        message_add(why,
                    "this is one of %lu ranks, but the MPI bridge is missing: %s; install "
                    "libopenmpi-dev and run make again, or run weft without mpirun",
                    launched,
                    found.gl_pathc ? dlerror() : "no " PLUG_IN " is beside weft or in ../lib/weft");
    globfree(&found);
    transport_opener *opener = NULL;
    memcpy(&opener, &symbol, sizeof opener);
    return opener;
}

bool ranks_join(struct ranks **ranks, struct message *why)
{
    *ranks = NULL;
    const unsigned long launched = launched_ranks();
    if (launched < 2)
        return true;
    transport_opener *opener = load_plug_in(launched, why);
    if (!opener)
        return false;
    undo_default_binding();
    struct transport *transport = opener(WEFT_VERSION);
    if (transport && transport->count == launched) {
        *ranks = ranks_over(transport);
        return true;
    }
    if (transport)
        transport->close(transport);
    message_add(why,
                "this is one of %lu ranks, but " PLUG_IN " cannot reach the others; build it with "
                "this version of Weft, and with the MPI that launches it",
                launched);
    return false;
}
