"""Times intake against pandas' reader on a French CSV, each in a process of its own.

    python tests/benchmarks/intake_speed.py --help

The file has cp1252 text, semicolons, decimal commas, spaces between thousands and day-first
dates. French Excel writes a no-break space there, which pandas' C parser cannot take as
`thousands`; with a plain space pandas is at its fastest. Times leave out the imports. Needs a
Unix, for `resource`.
"""

import argparse
import json
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[2]))

SPACES = {"nbsp": "\xa0", "space": " "}
HEADER = "Num Adhérent;Libellé;Année Calcul;Date de naissance;Date effet;Réserve;Prime initiale\r\n"
AMOUNTS = ["Réserve", "Prime initiale"]
DATES = ["Date de naissance", "Date effet"]
PRODUCTS = np.array(["Épargne retraite", "Éducation", "Capitalisation", "Prévoyance décès"])
ROWS_AT_A_TIME = 100_000


def write_file(path: Path, rows: int, space: str) -> None:
    random = np.random.default_rng(0)
    days = pd.date_range("1940-01-01", "2025-12-31").strftime("%d/%m/%Y").to_numpy()
    french = str.maketrans({",": space, ".": ","})
    with path.open("w", encoding="cp1252", newline="") as file:
        file.write(HEADER)
        for start in range(0, rows, ROWS_AT_A_TIME):
            count = min(ROWS_AT_A_TIME, rows - start)
            columns = (
                range(start, start + count),
                random.choice(PRODUCTS, count).tolist(),
                random.integers(2015, 2026, count).tolist(),
                random.choice(days[:22_000], count).tolist(),
                random.choice(days[22_000:], count).tolist(),
                random.lognormal(10.5, 1.5, count).tolist(),
                random.lognormal(8.5, 1.5, count).tolist(),
            )
            lines = "".join(
                f"{policy:012d};{product};{year};{born};{effect};{reserve:,.2f};{premium:,.2f}\r\n"
                for policy, product, year, born, effect, reserve, premium in zip(
                    *columns, strict=True
                )
            )
            file.write(lines.translate(french))


def read_with_intake(path: Path, space: str) -> float:
    from actuarial_site.intake import read
    from solvency.kinds import POLICIES

    reading = read(path, POLICIES, path.parent / "read")
    if reading.state != "ready" or not reading.report:
        raise SystemExit("\n".join(str(question.message) for question in reading.questions))
    return reading.report.totals[0].kept


def read_with_pandas(path: Path, space: str, *, tuned: bool = False) -> float:
    """`tuned` reads dates as categories, so that each distinct one is parsed only once."""
    texts = ["Num Adhérent", *(AMOUNTS if space != " " else [])]
    repeated = dict.fromkeys(["Libellé", *DATES], "category" if tuned else "str")
    frame = pd.read_csv(
        path,
        sep=";",
        encoding="cp1252",
        decimal=",",
        thousands=" ",
        dtype=dict.fromkeys(texts, "str") | repeated,
    )
    for name in DATES:
        dates = frame[name].cat.categories if tuned else frame[name]
        parsed = pd.to_datetime(dates, format="%d/%m/%Y")
        frame[name] = parsed.to_numpy()[frame[name].cat.codes] if tuned else parsed
    for name in AMOUNTS if space != " " else []:
        frame[name] = frame[name].str.replace(space, "").str.replace(",", ".").astype(float)
    return float(frame["Réserve"].sum())


READERS: dict[str, Callable[[Path, str], float]] = {
    "intake": read_with_intake,
    "pandas": read_with_pandas,
    "tuned pandas": partial(read_with_pandas, tuned=True),
}


def measure(reader: str, path: Path, space: str) -> dict[str, float]:
    if reader == "intake":
        import_module("actuarial_site.intake")
    wall, cpu = time.perf_counter(), time.process_time()
    total = READERS[reader](path, space)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "wall": time.perf_counter() - wall,
        "cpu": time.process_time() - cpu,
        "megabytes": peak / (1024**2 if sys.platform == "darwin" else 1024),
        "total": total,
    }


def compare(rows: int, thousands: str, repeat: int, readers: list[str]) -> None:
    runs: dict[str, list[dict[str, float]]] = {reader: [] for reader in readers}
    with TemporaryDirectory() as folder:
        path = Path(folder) / "policies.csv"
        write_file(path, rows, SPACES[thousands])
        print(f"{rows:,} rows, {path.stat().st_size / 1024**2:.0f} MB, median of {repeat}")
        for reader in readers * repeat:
            command = [
                sys.executable,
                __file__,
                "--thousands",
                thousands,
                "--one",
                reader,
                str(path),
            ]
            runs[reader].append(json.loads(subprocess.check_output(command)))
    figures = pd.DataFrame({reader: pd.DataFrame(each).median() for reader, each in runs.items()})
    if not np.allclose(figures.loc["total"], runs["intake"][0]["total"], rtol=1e-12):
        raise SystemExit(f"The readers disagree on the total reserve:\n{figures.loc['total']}")
    for reader in readers[1:]:
        figures[f"{reader} / intake"] = figures[reader] / figures["intake"]
    labels = {"wall": "wall time (s)", "cpu": "CPU time (s)", "megabytes": "peak RSS (MB)"}
    print(figures.drop("total").rename(labels).round(2).to_string())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--rows", type=int, default=2_000_000)
    parser.add_argument("--thousands", choices=SPACES, default="nbsp")
    parser.add_argument("--repeat", type=int, default=3)
    parser.add_argument("--alone", action="store_true", help="leave pandas out")
    parser.add_argument("--one", nargs=2, metavar=("READER", "FILE"), help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.one:
        print(json.dumps(measure(options.one[0], Path(options.one[1]), SPACES[options.thousands])))
    else:
        readers = ["intake"] if options.alone else list(READERS)
        compare(options.rows, options.thousands, options.repeat, readers)
