"""What `repair` costs on two pages of 11 MB, beside loading both: `python benches/repairing.py`."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROWS = 110_000
LOAD = "import sys, elkweri; old, new = map(elkweri.Elkweri.open, sys.argv[1:]); "
JOBS = {
    "loading": LOAD + "assert old.css('#rows') and new.css('#stock')",
    "repairing": LOAD + "query = elkweri.Query.css('#rows #row-50000 a'); "
    "assert elkweri.repair(query, old, new).result == '#stock #row-50000 a'",
}


def page(name: str) -> str:
    row = "<tr id=row-{0}><td>Item {0}</td><td class=price>{0}.50</td><td><a href=/item/{0}>Open</a></td></tr>\n"
    return f"<!doctype html><h1>Stock</h1><table id={name}>{''.join(map(row.format, range(ROWS)))}</table>"


def cost(job: str, files: list[Path]) -> tuple[float, float]:
    """The seconds, and the peak memory in MB."""
    start, child = time.perf_counter(), subprocess.Popen([sys.executable, "-c", job, *files])
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit("the job failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{name}.html") for name in ("rows", "stock")]
        for file in files:
            file.write_text(page(file.stem))
        loading, repairing = (min(cost(job, files) for _ in range(3)) for job in JOBS.values())
    print(f"loading both takes {loading[0]:.1f} s and {loading[1]:.0f} MB")
    print(
        f"repair takes {repairing[0] / loading[0]:.2f} of that time, and {repairing[1] / loading[1]:.2f} of that memory"
    )


if __name__ == "__main__":
    main()
