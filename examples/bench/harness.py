"""What the benchmarks share: the release binary, whole-process timing and the results table."""

import json
import statistics
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
NDCSIM = str(ROOT / "target" / "release" / "ndcsim")


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{duration(self.seconds)}, {self.megabytes:.0f} MB"


def duration(seconds: float) -> str:
    return f"{1000 * seconds:.1f} ms" if seconds < 1 else f"{seconds:.2f} s"


def usage(*arguments: str) -> tuple[Cost, float]:
    """The cost of one ndcsim process according to GNU time, and its CPU seconds on all cores."""
    command = ["time", "-f", "%e %M %U %S", NDCSIM, *arguments]
    timed = subprocess.run(command, check=True, capture_output=True, cwd=ROOT)
    seconds, kilobytes, user, system = map(float, timed.stderr.split()[-4:])
    return Cost(seconds, kilobytes / 1024), user + system


def cost(*arguments: str, runs: int = 21, tidy: Callable[[], None] = lambda: None) -> Cost:
    """The median time of a whole ndcsim process, and its peak memory according to GNU time."""
    command = [NDCSIM, *arguments]
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True, cwd=ROOT)
        times.append(time.perf_counter() - start)
        tidy()
    once, _ = usage(*arguments)
    tidy()
    return Cost(statistics.median(times), once.megabytes)


def results(*arguments: str) -> Any:
    """What ndcsim answers, as parsed JSON."""
    command = [NDCSIM, *arguments, "--format", "json"]
    return json.loads(subprocess.run(command, check=True, capture_output=True, cwd=ROOT).stdout)


def row(case: str, ours: object, peer: str, target: str, is_met: bool) -> None:
    """Prints one line of the Markdown table of results."""
    print(f"| {case} | {ours} | {peer} | {target} | {'yes' if is_met else 'NO'} |", flush=True)
