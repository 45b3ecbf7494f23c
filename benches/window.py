"""Measures the real window's main thread while a hand traces and turns the 1.6-million-triangle koala, with voice on."""

import math
import os
import subprocess
import sys
import tempfile
import time
import wave
from pathlib import Path

import numpy as np
from compare import koala
from idle import listening_window, share_of_core

ROUNDS = 6
MIDDLE = (600, 480)


def write_hiss(path: Path) -> Path:
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, 16000, 0, "NONE", ""))
        file.writeframes(np.random.default_rng(1).normal(0, 30, 16000 * 600).astype("<i2").tobytes())
    return path


def drag(button: int, radius: float, turns: float) -> list[str]:
    """For xdotool: along a circle, with 120 samples a second for two seconds."""
    angles = (turns * math.tau * step / 240 for step in range(241))
    places = [(MIDDLE[0] + radius * math.cos(angle), MIDDLE[1] + radius * math.sin(angle)) for angle in angles]
    first, *rest = [f"mousemove {x:.0f} {y:.0f} sleep 0.008" for x, y in places]
    return " ".join([first, f"mousedown {button}", *rest, f"mouseup {button} sleep 0.5"]).split()


def wait_until_idle(process: int) -> None:
    while share_of_core(process, 2) > 0.1:
        pass


def main(program: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        scan, times = koala().split().split().write_off(folder / "koala.off"), folder / "frames"
        os.environ["TRACESTITCH_FRAME_TIMES"] = str(times)
        with listening_window(program, folder, write_hiss(folder / "hiss.wav"), scan) as (process, environment):
            wait_until_idle(process)
            before = len(times.read_text().splitlines())
            for turn in range(ROUNDS):
                subprocess.run(["xdotool", *drag(1, 40 + 10 * turn, 1), *drag(3, 30, 0.8)], env=environment, check=True)
            wait_until_idle(process)
            taken, waited = np.loadtxt(times, skiprows=before, unpack=True)
            time.sleep(5)
            idle = share_of_core(process, 20)
    print(f"{len(taken)} frames")
    for what, frames in [("by the clock", taken), ("less waits for a core", taken - waited)]:
        median, p99, most = np.percentile(frames, [50, 99, 100])
        print(f"Frames {what}: median {median:.2f} ms, 99th percentile {p99:.2f} ms, longest {most:.1f} ms")
    print(f"Idle and listening: {idle:.1%} of a core")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
