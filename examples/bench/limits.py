"""Input past each stated limit under a 2 GB memory cap, and the cost of ten times the usual input."""

import gzip
import resource
import shutil
import subprocess
import tempfile
import time
import zipfile
from pathlib import Path

from harness import NDCSIM, ROOT, cost, duration, row

MEMBERS = "members-2015.csv"


def cap_memory() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))


def refusal(folder: Path, command: str) -> float:
    """The time that `command` takes to be refused as bad input."""
    start = time.perf_counter()
    done = subprocess.run([NDCSIM, *command.split()], cwd=folder, capture_output=True, preexec_fn=cap_memory)
    if done.returncode != 2:
        raise SystemExit(f"`{command}` ended with {done.returncode}: {done.stderr.decode()}")
    return time.perf_counter() - start


def write_groups(folder: Path, count: int) -> str:
    """A scenario with `count` groups, each with a members table of its own."""
    lines = ["extends = 'base.toml'"]
    for group in range(count - 1):
        shutil.copy(folder / MEMBERS, folder / f"{group}.csv")
        lines.append(f"groups.g{group} = {{ members = '{group}.csv', mortality = 'men' }}")
    (folder / f"groups-{count}.toml").write_text("\n".join(lines))
    return str(folder / f"groups-{count}.toml")


def write_rates(folder: Path, regions: int) -> str:
    """Death rates for 100 years and 111 ages in each of `regions`."""
    cells = [(year, age) for year in range(1920, 2020) for age in range(111)]
    lines = (
        f"r{region},{year},{age},{1e-4 * 1.08**age:.6f}\n" for region in range(regions) for year, age in cells
    )
    (folder / f"rates-{regions}.csv").write_text("region,year,age,mx\n" + "".join(lines))
    return str(folder / f"rates-{regions}.csv")


def write_records(folder: Path, count: int) -> str:
    lines = (f"{1930 + n % 20}-03-{1 + n % 28:02},2000-01-01,,{900 + n % 700}\n" for n in range(count))
    (folder / f"records-{count}.csv").write_text("birth,start,exit,amount\n" + "".join(lines))
    return str(folder / f"records-{count}.csv")


def past_the_limits(folder: Path) -> None:
    (folder / "old.csv").write_text((folder / MEMBERS).read_text().replace("\n100,", "\n131,"))
    (folder / "long.toml").write_text("#" * 1_100_000)
    for level in range(34):
        (folder / f"{level}.toml").write_text(f"extends = '{level + 1}.toml'")
    states = [f"s{state}" for state in range(65)]
    (folder / "states.toml").write_text(
        f"states = {states}\nyears = 1\ndiscount_rate = 0\n[transitions]\n[payments]"
    )
    with open(folder / "large.csv", "wb") as large:
        large.truncate(513 << 20)
    with zipfile.ZipFile(folder / "packed.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.write(folder / "large.csv", "xl/worksheets/sheet1.xml")
    with gzip.open(folder / "packed.csv.gz", "wb", compresslevel=1) as packed:
        packed.writelines(
            [(folder / MEMBERS).read_bytes()] * ((513 << 20) // (folder / MEMBERS).stat().st_size)
        )
    header = "sex,age,status,income,capital,pension\n"
    (folder / "register.csv").write_text(header + "M,40,active,30000,100000,\n" * 10_000_001)
    commands = [
        "run base.toml --set horizon.years=301",
        "run base.toml --set groups.men.members=old.csv",
        f"run {write_groups(folder, 501)}",
        "value states.toml",
        "run 0.toml",
        "run long.toml",
        "mortality show large.csv",
        "mortality show packed.xlsx",
        "mortality show packed.csv.gz",
        "init fund --register register.csv --year 2025",
        "simulate base.toml --paths 10000001",
        "sweep base.toml --vary retirement.shift=0:1:0.001 --vary economy.inflation=0:0.1:0.001",
    ]
    slowest = max(refusal(folder, command) for command in commands)
    row(f"Refusing input past {len(commands)} limits, at slowest", duration(slowest), "", "1 s", slowest < 1)


def tenfold(case: str, usual: list[str], larger: list[str]) -> None:
    small, large = cost(*usual, runs=5), cost(*larger, runs=3)
    ratio = large.seconds / small.seconds
    row(case, f"{small} to {large} ({ratio:.1f}×)", "", "about 10×", ratio < 15)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(shutil.copytree(ROOT / "tests/reference/italy-2015", Path(name) / "case"))
        past_the_limits(folder)
        tenfold("`run`, 50 to 500 groups", *(["run", write_groups(folder, count)] for count in (50, 500)))
        show = ["mortality", "show", "--where", "region=r1"]
        tenfold(
            "`mortality show`, 0.1 to 1.1 million rows", *([*show, write_rates(folder, n)] for n in (10, 100))
        )
        count = ["mortality", "exposure", "--years", "2010-2019"]
        records = ([*count, write_records(folder, n)] for n in (100_000, 1_000_000))
        tenfold("`mortality exposure`, 0.1 to 1 million records", *records)


if __name__ == "__main__":
    main()
