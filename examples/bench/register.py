"""A scheme from a register of a million invented members, beside pandas summing the same file."""

import shutil
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from harness import cost, duration, results, row

MEMBERS = 1_000_000
YEAR = 2025
CLASSES = 3
MONEY = ["reddito", "montante", "pensione"]
ITALIAN = str.maketrans(",.", ".,")


def write(path: Path) -> None:
    """As Excel saves it in Italy: semicolons, 12.345,67 and 31/12/1980."""
    random = np.random.default_rng(2025)
    calendar = pd.date_range(end=f"{YEAR - 1}-12-31", periods=100 * 365).strftime("%d/%m/%Y").to_numpy()[::-1]
    lived = random.integers(30 * 365, 90 * 365, MEMBERS)
    served = lived - random.integers(24 * 365, 30 * 365, MEMBERS)
    drawn = lived - random.integers(62 * 365, 70 * 365, MEMBERS)
    income, is_retired = random.lognormal(10.3, 0.5, MEMBERS), drawn >= 0
    columns = {
        "matricola": np.arange(MEMBERS),
        "sesso": random.choice(["M", "F"], MEMBERS),
        "data di nascita": calendar[lived],
        "stato": np.where(is_retired, "pensionato", "attivo"),
        "data iscrizione": calendar[served],
        "decorrenza pensione": np.where(is_retired, calendar[drawn.clip(0)], ""),
    }
    amounts = (income * ~is_retired, income * served / 2500 * ~is_retired, income / 3 * is_retired)
    for name, values in zip(MONEY, amounts, strict=True):
        columns[name] = [f"{value:,.2f}".translate(ITALIAN) for value in values]
    pd.DataFrame(columns).to_csv(path, sep=";", index=False)


def peer(path: Path) -> list[float]:
    """Sums by sex, status, age and class, after a search for duplicates. It estimates no rates."""
    dates = ["data di nascita", "data iscrizione", "decorrenza pensione"]
    table = pd.read_csv(path, sep=";", decimal=",", thousands=".", parse_dates=dates, date_format="%d/%m/%Y")
    assert table["matricola"].is_unique
    birth = table["data di nascita"].dt
    table["age"] = YEAR - birth.year - (birth.day_of_year > 1)
    table["amount"] = table["reddito"] + table["pensione"]
    cell = ["sesso", "stato", "age"]
    table["class"] = np.ceil(CLASSES * table.groupby(cell)["amount"].rank(pct=True))
    return list(table.groupby([*cell, "class"])[MONEY].sum().sum())


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path, fund = Path(folder) / "members.csv", Path(folder) / "fund"
        write(path)
        flags = ("--register", str(path), "--year", str(YEAR), "--income-classes", str(CLASSES))
        ours = cost("init", str(fund), *flags, runs=5, tidy=lambda: shutil.rmtree(fund))
        totals = results("init", str(fund), *flags)["totals"]
        start = time.perf_counter()
        expected = peer(path)
        seconds = time.perf_counter() - start
    found = [sum(part[key] for part in totals) for key in ("income", "capital", "pension")]
    is_met = ours.seconds < 5 and ours.megabytes < 100 and np.allclose(found, expected, rtol=1e-9, atol=0)
    case = f"`init --register`, {MEMBERS:,} members"
    row(case, ours, f"pandas {duration(seconds)}", "5 s, 100 MB, same sums", is_met)


if __name__ == "__main__":
    main()
