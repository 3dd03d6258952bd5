"""Checks that each folder includes only from itself and the layers beneath it."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

LAYERS = ["include", "mm", "scheduler", "engine", "abm", "models", "cli", "compat"]
MODEL_LIST = "build/bundled.def"  # make writes it
INCLUDE = re.compile(r'\s*#\s*include\s*[<"]([^>"]+)[>"]')


def allowed_for(layer: str) -> list[str]:
    # A bundled model or an adapter gets no more than a user's model does.
    if layer in ("models", "compat"):
        return ["include", layer]
    return LAYERS[: LAYERS.index(layer) + 1]


def folder_of(root: Path, source: Path, name: str) -> str | None:
    """The top folder that an included file is in, or None for a system header."""
    for start in (source.parent, root / "include", root):
        target = (start / name).resolve()
        if target.is_file():
            return target.relative_to(root).parts[0] if target.is_relative_to(root) else ".."
    return None


def faults(root: Path) -> Iterator[str]:
    for layer in LAYERS:
        allowed = allowed_for(layer)
        for source in sorted((root / layer).rglob("*.[ch]")):
            for number, line in enumerate(source.read_text("utf-8").splitlines(), start=1):
                match = INCLUDE.match(line)
                if not match or match[1] == MODEL_LIST:
                    continue
                folder = folder_of(root, source, match[1])
                if folder is not None and folder not in allowed:
                    yield (
                        f"{source.relative_to(root)}:{number}: {layer}/ includes from {folder}/; "
                        f"it may use only {', '.join(allowed)}"
                    )


def main() -> int:
    found = list(faults(Path(__file__).resolve().parent.parent))
    for fault in found:
        print(fault, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
