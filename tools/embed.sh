#!/bin/sh
# Usage: embed.sh NAME FILE...
# Prints C that defines the list NAME, with the text of each file.
set -eu

echo '#include "engine/module/embedded.h"'
echo "const struct embedded_file $1[] = {"
shift
for file; do
    echo "{\"$file\", \"\""
    od -An -v -to1 "$file" | sed 's/ /\\/g; s/.*/"&"/'
    echo '},'
done
echo '{0}};'
