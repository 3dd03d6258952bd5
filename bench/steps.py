"""The stepped models, and the same three in MASON.

MASON's figure comes from a program outside the project, which `--mason` names. Given `heatbugs`,
`flockers` or `schelling`, it prints a line of JSON with the `seconds` and the `agent_steps` of that
model at the size below, after Java has warmed up and without set-up.
"""

import json
import subprocess

from measure import Bench, Program, Record, megabytes, show, show_ratio

BESIDE_MASON = {
    "heatbugs": "heatbugs bugs=100000 --until 30",
    "flockers": "flockers birds=80000 --until 30",
    "schelling": "schelling",
}
FLOCKED = "flockers birds=80000 --until 600"
LARGEST = ("heatbugs bugs=1600000 --until 10", "flockers birds=1280000 --until 10")
NO_MEASURES = "--measure=none"


def steps(bench: Bench) -> None:
    print(f"Stepped models on {bench.threads} threads: ratios of agent-steps per second")
    threads = f"--threads={bench.threads}"
    for model in (BESIDE_MASON["heatbugs"], BESIDE_MASON["flockers"], FLOCKED):
        one, many = bench.alternate(
            bench.weft(model, NO_MEASURES, "--threads=1"), bench.weft(model, NO_MEASURES, threads)
        )
        show_ratio(f"{model}: against one", many, one)
    for model in (BESIDE_MASON["heatbugs"], BESIDE_MASON["flockers"]):
        scalar, vector = bench.alternate(
            bench.weft(model, NO_MEASURES, threads, "--vectors=none"),
            bench.weft(model, NO_MEASURES, threads),
        )
        show_ratio(f"{model}: against no vectors", vector, scalar)
    sheep = (bench.weft(f"sheep turtles={count}", NO_MEASURES, threads) for count in (100, 3000))
    few, many = bench.alternate(*sheep, same=False)
    show_ratio("sheep: 3,000 turtles against 100", many, few)
    for model in LARGEST:
        show(model, f"{megabytes(bench.weft(model, threads)()):5.0f} MB")


def mason_model(bench: Bench, name: str) -> Program:
    def run() -> Record:
        record = json.loads(subprocess.check_output([str(bench.mason), name]))
        return {"events_per_second": record["agent_steps"] / record["seconds"]}

    return run


def mason(bench: Bench) -> None:
    print("Agent-steps per second, over MASON's")
    if not bench.mason:
        print("  skipped: --mason names no program")
        return
    for name, model in BESIDE_MASON.items():
        peer, one, many = bench.alternate(
            mason_model(bench, name),
            bench.weft(model, NO_MEASURES, "--threads=1"),
            bench.weft(model, NO_MEASURES, f"--threads={bench.threads}"),
        )
        show_ratio(f"{name}: one thread", one, peer)
        show_ratio(f"{name}: {bench.threads} threads", many, peer)
