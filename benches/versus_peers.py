#!/usr/bin/env python3
"""The time to a counterexample: gainsay against what a researcher would use instead, side by side on one core.

It builds gainsay, and installs the peers from PyPI into target/peers. gainsay gets no hint, and its time is
`seconds_to_first` under `--first`, which includes exact verification. A miss counts as the whole time allowed.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PEERS = ROOT / "benches" / "peers"
TASKS = {
    "gap-product-4": "check gap-product -k 4",
    "gap-product-5": "check gap-product -k 5",
    "gap-product-6": "check gap-product -k 6",
    "proportional-3": "check proportional -k 3",
    "pairwise-metric": "check pairwise-distance --space metric",
    "hybrid-ratio": "ratio hybrid-distance --claim 3.518",
    "gap-product-5-ratio": "ratio gap-product -k 5 --claim 9.99",
}
OPTIMISERS = ["scipy-nm", "scipy-de", "pycma"]
EXACT_PEERS = ["z3", "hypothesis"]
EXACT_TASKS = ["gap-product-5", "gap-product-6", "pairwise-metric"]
ONE_THREAD = {name: "1" for name in ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"]}


@dataclass
class Runs:
    """The seconds of each run, or None for a miss."""

    seconds: list[float | None]
    allowed: float

    def median(self) -> float:
        return statistics.median(self.allowed if run is None else run for run in self.seconds)

    def __str__(self) -> str:
        found = sum(run is not None for run in self.seconds)
        return f"{1000 * self.median():,.1f} ms ({found}/{len(self.seconds)})"


def install_peers() -> Path:
    home = ROOT / "target" / "peers"
    python = home / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", home], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", "-r", PEERS / "requirements.txt"], check=True)
    return python


def run_gainsay(binary: Path, task: str, seed: int, allowed: float) -> float | None:
    options = ["--first", "--threads", "1", "--seed", str(seed), "--time", f"{allowed}s", "--json"]
    done = subprocess.run([str(binary), *TASKS[task].split(), *options], capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        sys.exit(done.stderr)
    seconds: float | None = json.loads(done.stdout)["search"]["seconds_to_first"]
    return seconds


def run_peer(python: Path, task: str, peer: str, seed: int, allowed: float) -> float | None:
    script = PEERS / ("exact.py" if peer in EXACT_PEERS else "optimisers.py")
    environment = os.environ | ONE_THREAD | {"PYTHONPATH": str(ROOT / "tests" / "reference")}
    command = [str(python), str(script), task, peer, str(allowed), str(seed)]
    try:
        done = subprocess.run(
            command,
            capture_output=True,
            text=True,
            env=environment,
            cwd=python.parent,
            timeout=allowed + 60,
            check=True,
        )
    except subprocess.TimeoutExpired:
        return None
    seconds = next(line for line in done.stdout.splitlines() if line.startswith(task)).split()[2]
    return None if seconds == "miss" else min(float(seconds), allowed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tasks", nargs="*", default=list(TASKS), help=f"any of {', '.join(TASKS)}")
    parser.add_argument("--seeds", type=int, default=3, help="runs of each optimiser; gainsay gets seven times as many")
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=20.0, help="the time allowed for one run")
    parser.add_argument("--binary", type=Path, help="a gainsay that is already built")
    args = parser.parse_args()
    if args.binary is None:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    binary, python = args.binary or ROOT / "target" / "release" / "gainsay", install_peers()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})

    print("| task | " + " | ".join(["gainsay", *OPTIMISERS, *EXACT_PEERS]) + " | lead |")
    print("| --- " * (3 + len(OPTIMISERS) + len(EXACT_PEERS)) + "|")
    leads = []
    for task in args.tasks:
        seeds = range(args.first_seed, args.first_seed + 7 * args.seeds)
        ours = Runs([run_gainsay(binary, task, seed, args.seconds) for seed in seeds], args.seconds)
        # The exact peers take no seed.
        turns = dict.fromkeys(OPTIMISERS, args.seeds) | dict.fromkeys(EXACT_PEERS if task in EXACT_TASKS else [], 1)
        theirs = {
            peer: Runs([run_peer(python, task, peer, seed, args.seconds) for seed in seeds[:runs]], args.seconds)
            for peer, runs in turns.items()
        }
        leads.append(min(runs.median() for runs in theirs.values()) / ours.median())
        cells = [str(ours), *(str(theirs.get(peer, "")) for peer in OPTIMISERS + EXACT_PEERS)]
        print(f"| {task} | {' | '.join(cells)} | {leads[-1]:,.0f} |", flush=True)
    print(
        f"\nLead over the best peer: at least {min(leads):,.0f}, geometric mean {statistics.geometric_mean(leads):,.0f}"
    )


if __name__ == "__main__":
    main()
