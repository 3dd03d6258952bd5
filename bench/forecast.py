"""The predictions of docs/scaling.md, and runs with more threads than cores."""

import statistics

from measure import CASES, PHOLD, Bench, Record, show_ratio

MODELS = (
    "phold lps=1024 population=16 --until 200",
    "phold lps=131072 population=1 --until 30",
    "phold lps=1024 population=1 remote=1 lookahead=0 --until 3000",
    "phold lps=16384 grain=1000 --until 15",
    "airports",
    "synthetic communities=2 --until 50",
    "projection persons=1000000 regions=256",
    "demography",
    "tuberculosis",
    "segregation size=316 agents=50000",
    "explore robots=1000",
    "stupid",
    "sugarscape",
    "tcar",
    "redblue",
    "heatbugs bugs=100000 --until 20",
    "flockers birds=80000 --until 30",
    "schelling",
    "sheep turtles=3000",
    "wolfsheep",
)
SIZES = (8, 16, 64)
CROWD = 16


def speedup(runs: list[Record], workers: int, kind: str) -> float:
    sizes = (size for run in runs for size in run["critical_path"]["speedups"])
    return statistics.median(float(size[kind]) for size in sizes if size["workers"] == workers)


def parallelism(runs: list[Record], weight: str) -> float:
    return statistics.median(float(run["critical_path"][weight]["parallelism"]) for run in runs)


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def forecast(bench: Bench) -> None:
    """The last column is the only one that is measured."""
    threads = bench.threads
    print("Parallelism, and PREDICTED speed-up: simulated (at most)")
    checked = min((1 << shift for shift in range(1, 7)), key=lambda size: abs(size - threads))
    heads = ["Model", "By count", "By time", *(f"{size} cores" for size in SIZES)]
    print_row(*heads, f"{checked} cores", f"Measured on {threads}")
    print_row(*["---"] * (len(heads) + 2))
    for model in MODELS:
        surveyed, sequential, parallel = bench.alternate(
            bench.weft(model, "--critical-path"),
            bench.weft(model, "--sync=sequential"),
            bench.weft(model, f"--threads={threads}"),
        )
        gains = (one["run_seconds"] / many["run_seconds"] for one, many in zip(sequential, parallel))
        print_row(
            f"`{model}`",
            f"{parallelism(surveyed, 'count'):,.0f}",
            f"{parallelism(surveyed, 'seconds'):,.0f}",
            *(
                f"{speedup(surveyed, size, 'simulated'):.1f} ({speedup(surveyed, size, 'bound'):.1f})"
                for size in (*SIZES, checked)
            ),
            f"{statistics.median(gains):.1f}",
        )


def crowd(bench: Bench) -> None:
    print(f"PHOLD on {CROWD} threads, as a fraction of the speed of {bench.threads}")
    for name, case in CASES.items():
        few, *crowds = bench.alternate(
            bench.weft(PHOLD.format(*case), "--sync=optimistic", f"--threads={bench.threads}"),
            bench.weft(PHOLD.format(*case), "--sync=optimistic", f"--threads={CROWD}"),
            bench.weft(PHOLD.format(*case), "--sync=auto", f"--threads={CROWD}"),
        )
        for sync, runs in zip(("optimistic", "auto"), crowds):
            show_ratio(f"{name}: --sync {sync}", runs, few)
