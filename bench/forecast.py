"""The predictions of docs/scaling.md."""

import statistics

from measure import Bench, Record

MODELS = (
    "phold lps=1024 population=16 --until 200",
    "phold lps=131072 population=1 --until 30",
    "phold lps=1024 population=1 remote=1 lookahead=0 --until 3000",
    "phold lps=16384 grain=1000 --until 15",
    "airports airports=1000 planes=20000 --until 5000",
    "synthetic communities=2 --until 50",
    "projection persons=500000 regions=256",
    "demography families=100000 --until 2025",
    "tuberculosis --until 3",
    "segregation size=316 agents=50000 --until 3",
    "explore robots=1000 size=128 --until 400",
    "stupid --until 40",
    "sugarscape",
    "tcar size=200 robots=1000 --until 500",
    "redblue turtles=200000 size=1000 --until 10 --measure none",
    "heatbugs bugs=100000 --until 20 --measure none",
    "flockers birds=80000 --until 10 --measure none",
    "schelling size=1000 agents=800000 --until 3 --measure none",
    "sheep turtles=100000 size=1000 --until 6 --measure none",
    "wolfsheep sheep=100000 wolves=50000 size=1000 --until 4 --measure none",
)
SIZES = (8, 16, 64)


def speedup(runs: list[Record], workers: int, kind: str) -> float:
    sizes = (size for run in runs for size in run["critical_path"]["speedups"])
    return statistics.median(float(size[kind]) for size in sizes if size["workers"] == workers)


def prediction(runs: list[Record], workers: int) -> str:
    return f"{speedup(runs, workers, 'simulated'):.1f} ({speedup(runs, workers, 'bound'):.1f})"


def serial_share(run: Record) -> float:
    return float(run["critical_path"]["serial_seconds"] / run["critical_path"]["seconds"]["work"])


def parallelism(runs: list[Record], weight: str) -> float:
    return statistics.median(float(run["critical_path"][weight]["parallelism"]) for run in runs)


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def forecast(bench: Bench) -> None:
    """The last column is the only one that is measured."""
    threads = bench.threads
    print("Parallelism, and PREDICTED speed-up: simulated (at most)")
    checked = min((1 << shift for shift in range(1, 7)), key=lambda size: abs(size - threads))
    heads = ["Model", "By count", "By time", "Serial", *(f"{size} cores" for size in SIZES)]
    print_row(*heads, f"{checked} cores", f"Measured on {threads}")
    print_row(*["---"] * (len(heads) + 2))
    for model in MODELS:
        surveyed, sequential, parallel = bench.alternate(
            bench.weft(model, "--critical-path"),
            bench.weft(model, "--sync=sequential"),
            bench.weft(model, f"--threads={threads}"),
        )
        gains = (a["run_seconds"] / b["run_seconds"] for a, b in zip(sequential, parallel))
        print_row(
            f"`{model}`",
            f"{parallelism(surveyed, 'count'):,.0f}",
            f"{parallelism(surveyed, 'seconds'):,.0f}",
            f"{statistics.median(map(serial_share, surveyed)):.1%}",
            *(prediction(surveyed, size) for size in (*SIZES, checked)),
            f"{statistics.median(gains):.1f}",
        )
