"""Measures tracestitch beside its peers, in one run on the same input. `./x bench` starts it."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import peers
from koala import Mesh
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("TRACESTITCH_DATA", ROOT.parent / "shared/data"))
RUNS = 5


@dataclass
class Run:
    """One process: the time of each line of its script, and its peak memory."""

    ms: list[float]
    peak_bytes: int


def run(binary: Path, *lines: str) -> Run:
    with subprocess.Popen([binary, "run", "-", "--json"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        assert child.stdin and child.stdout
        ms = []
        for line in lines:
            child.stdin.write(f"{line}\n".encode())
            child.stdin.flush()
            ms.append(json.loads(child.stdout.readline())["ms"])
        status = Path(f"/proc/{child.pid}/status").read_text()
    return Run(ms, 1024 * int(status.split("VmHWM:")[1].split()[0]))


def median(measure: Callable[[], float]) -> float:
    return statistics.median(measure() for _ in range(RUNS))


def timed(work: peers.Work) -> float:
    start = time.perf_counter()
    result = work()
    elapsed = time.perf_counter() - start
    del result
    return 1e3 * elapsed


def median_of(work: peers.Work) -> float:
    return median(lambda: timed(work))


def report(what: str, own: float, others: dict[str, float]) -> None:
    listed = ", ".join(f"{name} {ms:.1f} ms" for name, ms in others.items())
    print(f"| {what} | {own:.1f} ms | {listed} | {own / min(others.values()):.2f} |", flush=True)


def report_turns(what: str, binary: Path, script: list[str], others: Mapping[str, Callable[[], float]]) -> None:
    """Times the script's last line and the peers in turns, so that a slow spell of the machine falls on all."""
    turns = [[run(binary, *script).ms[-1], *(measure() for measure in others.values())] for _ in range(RUNS)]
    own, *theirs = map(statistics.median, zip(*turns, strict=True))
    report(what, own, dict(zip(others, theirs, strict=True)))


def loop_on_flank(radius: float) -> NDArray[np.float64]:
    angles = np.linspace(0, 2 * np.pi, 500, endpoint=False)
    return np.stack([1.6 + radius * np.cos(angles), -1.0 + radius * np.sin(angles)], axis=1)


def trace_line(loop: NDArray[np.float64]) -> str:
    return "trace " + " ".join(f"({u!r} {v!r})" for u, v in loop.tolist()) + " close"


def compare_trace(binary: Path, mesh: Mesh, file: Path, radius: float) -> None:
    loop = loop_on_flank(radius)
    script = [f'import "{file}" as a', "guide a", "view right", trace_line(loop)]
    peer = {"MeshLib": lambda: timed(peers.meshlib_trace(mesh, loop))}
    report_turns(f"Closing a 500-point trace of radius {radius}", binary, script, peer)


def compare_reading(binary: Path, file: Path) -> None:
    def peer_ms(peer: str) -> float:
        return median(lambda: peers.reading_ms(peer, file))

    own = median_of(lambda: subprocess.check_output([binary, "info", file]))
    report("`info` on the OFF file, whole process", own, {peer: peer_ms(peer) for peer in peers.READERS})


def pair_scripts(mesh: Mesh, folder: Path) -> tuple[list[str], list[str]]:
    """They end with a `union`, and with a `move` that makes the curves."""
    a, b = mesh.write_off(folder / "a.off"), mesh.partner().write_off(folder / "b.off")
    loading = [f'import "{a}" as a', f'import "{b}" as b']
    return [*loading, "union a b as u"], [*loading, "move b (-0.5 0 0)", "guide a b", "move b (0.5 0 0)"]


def compare_pair(binary: Path, mesh: Mesh, folder: Path) -> None:
    (union, move), partner = pair_scripts(mesh, folder), mesh.partner()
    unions = {"MeshLib": peers.meshlib_union, "trueform": peers.trueform_union, "Manifold": peers.manifold_union}
    works = {name: prepare(mesh, partner) for name, prepare in unions.items()}
    report_turns("`union`", binary, union, {name: partial(timed, work) for name, work in works.items()})
    curves = peers.trueform_curves(mesh, partner)
    report_turns("Curves after a `move`", binary, move, {"trueform": partial(timed, curves)})


def report_growth(binary: Path, meshes: list[Mesh], folder: Path) -> None:
    for mesh in meshes:
        unions, moves = ([run(binary, *script) for _ in range(RUNS)] for script in pair_scripts(mesh, folder))
        union, moved = (statistics.median(each.ms[-1] for each in runs) for runs in (unions, moves))
        peak = unions[0].peak_bytes
        print(f"2 x {len(mesh.faces)} triangles: union {union:.0f} ms, curves {moved:.1f} ms, peak {peak / 1e6:.0f} MB")


def report_memory(binary: Path, mesh: Mesh, file: Path) -> None:
    job = [f'import "{file}" as a', "guide a", "view right", trace_line(loop_on_flank(1.0)), "keep as k"]
    job += [f'export "{file.with_name("k.off")}" a k', f'save "{file.with_suffix(".stitch")}"']
    print(
        f"Peak memory of import, trace, keep, export and save: {run(binary, *job).peak_bytes / len(mesh.faces):.0f} B"
    )


def report_pen(binary: Path, file: Path) -> None:
    times = json.loads(subprocess.check_output([binary.parent / "examples/pen_samples", file]))
    print(f"One pen sample: median {times['median']:.3f} ms, 99th percentile {times['p99']:.3f} ms")


def koala() -> Mesh:
    if not (DATA / "meshes/koala.obj").exists():
        sys.exit(f"there is no meshes/koala.obj in {DATA}; set TRACESTITCH_DATA to the folder that holds it")
    return Mesh.from_obj(DATA / "meshes/koala.obj")


def main(binary: Path) -> None:
    small = koala()
    medium = small.split()
    large = medium.split()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        file = large.write_off(folder / "koala.off")
        print("| Work | tracestitch | Peers | Ratio to the fastest |\n| --- | --- | --- | --- |")
        for radius in (0.5, 1.0):
            compare_trace(binary, large, file, radius)
        compare_reading(binary, file)
        compare_pair(binary, medium, folder)
        report_pen(binary, file)
        report_memory(binary, large, file)
        report_growth(binary, [small, large], folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
