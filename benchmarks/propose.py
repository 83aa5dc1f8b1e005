"""Five requests for proposals, and one that is impossible: their CPU time over that of a cold build of p2.

Each runs in one process, from an empty cache. Every spec that it writes is then built, and must give fabrication files.
"""

import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from rfa.base.resources import resource_folder
from rfa.formats.text.rows import markdown_table

REQUESTS = (
    "--ghz 5.8 --gain-dbi 24 --band-ghz 5.725,5.875 --polarization dual",
    "--ghz 12 --gain-dbi 33 --band-ghz 11.7,12.5 --polarization rhcp --max-size-mm 550",
    "--ghz 24 --gain-dbi 28 --band-ghz 23.5,24.5 --theta-deg 35 --max-layers 1",
    "--ghz 30 --gain-dbi 36 --band-ghz 29,31 --polarization lhcp --max-height-mm 180",
    "--ghz 77 --gain-dbi 38 --band-ghz 76,81 --theta-deg 0",
)
IMPOSSIBLE = "--ghz 10 --gain-dbi 35 --max-size-mm 300"
_MOST_TIMES_P2 = 20


def cpu_seconds(folder: Path, *arguments: str, status: int = 0) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "rfa", *arguments, "--jobs=1", "--quiet", "--cache-dir=cache"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if run.returncode != status:
        sys.exit(f"rfa {' '.join(arguments)} ended with {run.returncode}:\n{run.stderr}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def proposed(request: str, status: int = 0) -> tuple[float, list[dict]]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        seconds = cpu_seconds(folder, "propose", *request.split(), "--output=out", status=status)
        proposals = json.loads((folder / "out" / "proposals.json").read_text())["proposals"]
        for proposal in proposals:
            cpu_seconds(folder, "build", f"out/{proposal['file']}")
            if not list((folder / "build" / proposal["name"] / "fab").glob("*-fab.zip")):
                sys.exit(f"{proposal['file']} of {request} gave no fabrication files")
    return seconds, proposals


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        p2_s = cpu_seconds(Path(folder), "build", str(resource_folder("specs") / "p2-ring-patch.toml"))
    runs = {request: proposed(request) for request in REQUESTS} | {IMPOSSIBLE: proposed(IMPOSSIBLE, status=1)}
    rows = [
        (
            request,
            str(len(proposals)),
            f"{min(each['margin_db'] for each in proposals):.2f}" if proposals else "",
            f"{seconds:.1f}",
            f"{seconds / p2_s:.1f}",
        )
        for request, (seconds, proposals) in runs.items()
    ]
    print(markdown_table(("Request", "Specs", "Least margin, dB", "CPU, s", "Times p2"), rows))
    print(f"\nA cold build of p2 takes {p2_s:.1f} s, and the limit is {_MOST_TIMES_P2} times that.")
    if any(seconds > _MOST_TIMES_P2 * p2_s for seconds, _ in runs.values()):
        sys.exit("a request is over the limit")


if __name__ == "__main__":
    main()
