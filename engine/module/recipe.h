/* Reads recipe.txt, which says how a model is compiled and what its twin may do. For any thread. */
#ifndef ENGINE_MODULE_RECIPE_H
#define ENGINE_MODULE_RECIPE_H

#include "engine/module/words.h"
#include "engine/run/message.h"

/* Adds the words of all lines of this kind. */
void recipe_words(const char *kind, struct words *words);

/* What a twin needs beside the flags of kind "both" and prelude.h. */
void recipe_twin_flags(bool is_clang, struct words *flags);

/* The options with which objcopy turns a twin's calls into calls of Weft. */
void recipe_renamings(struct words *options);

/* Unless `fault` has a phrase already, these give it one if the twin may store without a hook. */
void recipe_judge_imports(const struct words *imports, struct message *fault);
void recipe_judge_assembly(const char *assembly, struct message *fault);
void recipe_judge_gcc_source(const char *preprocessed, struct message *fault);

#endif
