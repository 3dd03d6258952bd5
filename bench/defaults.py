"""The default options against every fixed choice, and more threads than cores."""

import math
import statistics
import subprocess

from measure import CASES, PHOLD, Bench, Record, show, show_ratio

CHOICES = (
    "--sync=sequential",
    "--sync=optimistic",
    "--sync=optimistic --state=copy",
    "--sync=optimistic --state=undo",
    "--sync=conservative",
    "--sync=shared-queue",
)
ROUND_SECONDS = 0.4  # a shorter run is noisy, and gets up to five times the rounds
BAD_INPUT = 2  # the status of a refusal, which the command explains
HUB = "phold hub=0.9"


def bundled(bench: Bench) -> list[str]:
    listing = subprocess.check_output([str(bench.build / "weft"), "list"], text=True)
    return [line.split()[0] for line in listing.splitlines() if line[:1].strip()]


def speed(runs: list[Record]) -> float:
    return statistics.median(float(run["events_per_second"]) for run in runs)


def contenders(bench: Bench, model: str, usual: Record) -> list[str]:
    """The choices that the model accepts, and that one run does not show to be far behind."""
    choices = CHOICES[:2] if usual["kernel"] == "stepped" else CHOICES
    speeds = {}
    for choice in choices:
        try:
            speeds[choice] = speed([bench.weft(f"{model} {choice}")()])
        except subprocess.CalledProcessError as failure:
            if failure.returncode != BAD_INPUT:
                raise
    return [choice for choice, found in speeds.items() if found > 0.7 * max(speeds.values())]


def defaults(bench: Bench) -> None:
    """The best is compared in runs of its own, since those that chose it would flatter it."""
    print(f"Default options on {bench.threads} threads, against the best fixed choice")
    for name in [*bundled(bench), HUB]:
        model = f"{name} --threads={bench.threads}"
        first = bench.weft(model)()
        times = min(5, math.ceil(ROUND_SECONDS / first["run_seconds"]))
        choices = contenders(bench, model, first)
        if len(choices) > 1:
            heats = bench.alternate(*(bench.weft(model, *choice.split()) for choice in choices))
            choices = [max(zip(choices, heats), key=lambda pair: speed(pair[1]))[0]]
        usual, best = bench.alternate(
            bench.weft(model), bench.weft(model, *choices[0].split()), times=times
        )
        show_ratio(f"{name}: {choices[0]}", usual, best)
        show("  workers awake", f"{statistics.median(run['mean_workers'] for run in usual):5.2f}")


def crowded(bench: Bench) -> None:
    many = 8 * bench.threads
    print(f"PHOLD on {many} threads, against {bench.threads}")
    for name, (*shape, until) in CASES.items():
        model = PHOLD.format(*shape, until / 4)
        few, parked, awake = bench.alternate(
            bench.weft(model, f"--threads={bench.threads}"),
            bench.weft(model, f"--threads={many}"),
            bench.weft(model, f"--threads={many}", "--sync=optimistic"),
        )
        show_ratio(f"{name}: default options", parked, few)
        show_ratio(f"{name}: --sync optimistic", awake, few)
