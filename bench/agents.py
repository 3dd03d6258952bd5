"""The agent models, and the demography."""

from pathlib import Path

from measure import Bench, Record, median_megabytes, median_seconds, show, show_ratio

MODELS = (
    "tuberculosis",
    "segregation --until 1000",
    "segregation size=316 agents=50000",
    "explore robots=1000",
    "explore robots=1000 size=128",
    "stupid",
    "sugarscape",
    "tcar",
)

# Each with a tenth of the regions and agents, and then with all.
SCALED = (
    ("tuberculosis size=32 people=400000", "tuberculosis size=101 people=4000000", 2),
    ("segregation size=100 agents=5000", "segregation size=316 agents=50000", 100),
    ("segregation size=316 agents=50000", "segregation size=1000 agents=500000", 20),
)


def agents(bench: Bench) -> None:
    print(f"Agent models on {bench.threads} threads, against sequential")
    for model in MODELS:
        sequential, parallel = bench.alternate(
            bench.weft(model, "--sync=sequential"), bench.weft(model, f"--threads={bench.threads}")
        )
        show_ratio(model, parallel, sequential)
        memory = f"{median_megabytes(parallel):5.0f}  ({median_megabytes(sequential):.0f})"
        show("  MB, and sequentially", memory)


def scaling(bench: Bench) -> None:
    print(f"Ten times the regions and agents on {bench.threads} threads: time, with start-up")
    for small, large, until in SCALED:
        options = (f"--until={until}", f"--threads={bench.threads}")
        programs = bench.weft(small, *options), bench.weft(large, *options)
        few, many = bench.alternate(*programs, same=False)
        time = median_seconds(many) / median_seconds(few)
        memory = median_megabytes(many) / median_megabytes(few)
        show(large, f"{time:5.1f}  and {memory:.1f} times the memory")


def final_population(folder: Path) -> float:
    return float((folder / "totals.csv").read_text().splitlines()[-1].split(",")[1])


def demography(bench: Bench) -> None:
    print(f"Demography over ten years on {bench.threads} threads")
    threads = f"--threads={bench.threads}"
    sequential, parallel = bench.alternate(
        bench.weft("demography --sync=sequential"), bench.weft("demography", threads)
    )
    show("40,000 families, with start-up", f"{median_seconds(parallel):5.2f} s")
    show_ratio("  against sequential", parallel, sequential)

    def count(folder: Path) -> Record:
        return {"persons": final_population(folder)}

    sequential, parallel = bench.alternate(
        bench.weft("demography families=1000000 --sync=sequential", read=count),
        bench.weft("demography families=1000000", threads, read=count),
    )
    show("1,000,000 families, with start-up", f"{median_seconds(parallel):5.2f} s")
    show_ratio("  against sequential", parallel, sequential)
    persons = parallel[0]["persons"]
    for name, runs in (("sequential", sequential), (f"{bench.threads} threads", parallel)):
        each = median_megabytes(runs) * 1e6 / persons
        show(f"  bytes for each of {persons:,.0f} persons: {name}", f"{each:5.0f}")
