#!/bin/sh
# Usage: embed.sh FILE...
# Prints C that defines `embedded_files` with the text of each.
set -eu

echo '#include "engine/module/embedded.h"'
echo 'const struct embedded_file embedded_files[] = {'
for file; do
    echo "{\"$file\", \"\""
    od -An -v -to1 "$file" | sed 's/ /\\/g; s/.*/"&"/'
    echo '},'
done
echo '{0}};'
