#include "engine/module/load.h"

#include <dlfcn.h>
#include <errno.h>
#include <string.h>

#include "engine/module/files.h"
#include "engine/module/image.h"
#include "engine/run/shortage.h"

static bool check_image(const struct image *image, const char *name, struct message *why)
{
    if (image->models.count == 0) {
        message_add(why, "%s has no model; define one as WEFT_MODEL(my_model) = {.name = ...};",
                    name);
        return false;
    }
    if (image->models.count > 1) {
        message_add(why, "%s has more than one WEFT_MODEL, such as %s and %s; keep one to a file",
                    name, image->models.items[0], image->models.items[1]);
        return false;
    }
    for (size_t i = 0; i < image->imports.count; i++) {
        const char *import = image->imports.items[i];
        if (strncmp(import, "weft_", 5) == 0 && !dlsym(RTLD_DEFAULT, import)) {
            message_add(why,
                        "%s uses %s, which Weft " WEFT_VERSION " does not have; check the name, "
                        "and compile with this version's headers",
                        name, import);
            return false;
        }
    }
    return true;
}

static bool explain_dlerror(const char *file, const char *name, struct message *why)
{
    static const char UNDEFINED[] = "undefined symbol: ";
    const char *error = dlerror();
    error = error ? error : "its model cannot be found";
    if (strncmp(error, file, strlen(file)) == 0 && error[strlen(file)] == ':')
        error += strlen(file) + 2;
    if (strncmp(error, UNDEFINED, strlen(UNDEFINED)) == 0)
        message_add(why,
                    "%s uses %s, which is defined nowhere; define it, or build a .so file "
                    "that is linked with it",
                    name, error + strlen(UNDEFINED));
    else
        message_add(why, "cannot load %s: %s", name, error);
    /* The loader keeps its errno to itself. */
    why->is_shortage = strstr(error, "failed to map segment") || strstr(error, "out of memory") ||
                       strstr(error, strerrordesc_np(ENOMEM)) ||
                       strstr(error, strerrordesc_np(EMFILE));
    return false;
}

static bool open_library(struct loaded *loaded, const char *file, const char *variable,
                         const char *name, struct message *why)
{
    loaded->handle = dlopen(file, RTLD_NOW | RTLD_LOCAL);
    const struct weft_export *export =
        loaded->handle ? dlsym(loaded->handle, path_of(EXPORT_PREFIX "%s", variable).text) : NULL;
    if (!export)
        return explain_dlerror(file, name, why);
    if (export->abi != WEFT_ABI) {
        message_add(why,
                    "%s was compiled for Weft %.20s (ABI %u), and this is Weft " WEFT_VERSION
                    " (ABI %d); compile it again",
                    name, export->version, export->abi, WEFT_ABI);
        return false;
    }
    loaded->model = export->model;
    return true;
}

bool load(struct loaded *loaded, const char *file, const char *name, struct message *why)
{
    struct image image;
    errno = 0;
    const char *fault = image_read(file, &image);
    why->is_shortage = fault && is_shortage(errno);
    if (fault)
        message_add(
            why, "cannot load %s: %s; %s", name, fault,
            shortage_advice(errno, "give the model's .c file, or one built with cc -shared -fPIC"));
    const bool is_loaded = !fault && check_image(&image, name, why) &&
                           open_library(loaded, file, image.models.items[0], name, why);
    loaded->imports = image.imports;
    words_free(&image.models);
    if (!is_loaded)
        unload(loaded);
    return is_loaded;
}

void unload(struct loaded *loaded)
{
    if (loaded->handle)
        dlclose(loaded->handle);
    words_free(&loaded->imports);
    *loaded = (struct loaded){0};
}
