"""The ways of saving state, the other kernels, and lazy measures."""

from measure import CASES, PHOLD, Bench, median_megabytes, median_seconds, show, show_ratio

CASE_A = PHOLD.format(*CASES["A, dense"])
MODES = ("undo", "copy", "auto")


def undo(bench: Bench) -> None:
    print(f"Saving state on {bench.threads} threads: speed and memory against sequential")
    large = "phold state_bytes=1048576 lps=256 --until 20000"
    for name, model in (("LPs of 1 MiB", large), ("Case A", CASE_A)):
        sequential, *parallel = bench.alternate(
            bench.weft(model, "--sync=sequential"),
            *(bench.weft(model, f"--threads={bench.threads}", f"--state={mode}") for mode in MODES),
        )
        for mode, runs in zip(MODES, parallel):
            show_ratio(f"{name}: {mode}", runs, sequential)
            memory = median_megabytes(runs)
            show("  its memory", f"{memory / median_megabytes(sequential):5.2f}  ({memory:.0f} MB)")
        for mode, runs in zip(MODES, parallel[:2]):
            show_ratio(f"{name}: auto against {mode}", parallel[2], runs)


def grain_for(bench: Bench, seconds: float) -> int:
    """The rounds of arithmetic with which a sequential event takes that long."""
    rounds = 10000
    run = bench.weft(f"phold grain={rounds} --until 20 --sync=sequential")()
    return round(rounds * seconds * float(run["events_per_second"]))


def kernels(bench: Bench) -> None:
    print(f"The other kernels on {bench.threads} threads")
    threads = f"--threads={bench.threads}"
    optimistic, conservative = bench.alternate(
        bench.weft(CASE_A, threads, "--sync=optimistic"),
        bench.weft(CASE_A, threads, "--sync=conservative"),
    )
    show_ratio("Case A: conservative against optimistic", conservative, optimistic)
    grain = grain_for(bench, 20e-6)
    model = f"phold grain={grain} --until 80"
    sequential, shared, optimistic = bench.alternate(
        bench.weft(model, "--sync=sequential"),
        bench.weft(model, threads, "--sync=shared-queue"),
        bench.weft(model, threads, "--sync=optimistic"),
    )
    show_ratio(f"Events of 20 µs (grain={grain}): shared-queue", shared, sequential)
    show_ratio("The same: optimistic", optimistic, sequential)


def lazy(bench: Bench) -> None:
    print("Airports: the time with the measure `costly` over the time without")
    for threads in (1, bench.threads):
        model = f"airports --threads={threads}"
        without, with_it = bench.alternate(
            bench.weft(model), bench.weft(model, "--measure=all"), same=False
        )
        slow, fast = median_seconds(with_it), median_seconds(without)
        show(f"--threads {threads}", f"{slow / fast:5.0f}  ({slow:.2f} s against {fast:.3f} s)")
