"""Measures recognition through `tracestitch hear`. docs/voice.md has the method.

Usage: recognition.py PROGRAM [tuning]
"""

import csv
import json
import os
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path

import numpy as np
from idle import idle_share
from voices import Sound, in_room, noises, read, speech, write

TEXTS = Path(__file__).resolve().parent / "voice"
RECORDINGS = Path(os.environ.get("TRACESTITCH_DATA", TEXTS.parents[2] / "shared/data")) / "speech"
VOICES = {
    "tuning": ["piper en_US-ljspeech-medium", "piper en_US-lessac-medium", "flite rms", "flite slt", "flite kal16"],
    "test": ["piper en_US-john-medium", "piper en_GB-cori-high", "flite awb"],
}
DIGITS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
CLEAN = "Commands, clean"
TIMED_CLIPS = 9


@dataclass
class Clip:
    group: str
    source: str
    sound: Sound
    command: str | None


def rows(path: Path, **wanted: str) -> list[dict[str, str]]:
    with path.open() as file:
        return [row for row in csv.DictReader(file, delimiter="\t") if wanted.items() <= row.items()]


def synthetic(which: str) -> list[Clip]:
    clips, noise = [], cycle(noises(sorted(RECORDINGS.glob("sc-noise-*.wav"))))
    for row in rows(TEXTS / "commands.tsv", set=which):
        for voice in VOICES[which]:
            sound, source = speech(voice, row["words"]), f"{voice}: {row['words']}"
            clips.append(Clip(CLEAN, source, in_room(sound, None), row["command"]))
            clips.append(Clip("Commands, noise at 10 dB", source, in_room(sound, next(noise)), row["command"]))
    for row, voice in zip(rows(TEXTS / "talk.tsv", set=which), cycle(VOICES[which])):
        sound = in_room(speech(voice, row["words"]), None)
        clips.append(Clip("Ordinary sentences, ignored", f"{voice}: {row['words']}", sound, None))
    return clips


def real() -> list[Clip]:
    def clip(file: str, words: str) -> Clip:
        if words in DIGITS:
            return Clip("Real digits", file, read(RECORDINGS / file), str(DIGITS.index(words)))
        group = "Real single words, ignored" if len(words.split()) == 1 else "Real prose and noise, ignored"
        return Clip(group, file, read(RECORDINGS / file), None)

    return [clip(row["file"], row["words"]) for row in rows(RECORDINGS / "expected.tsv")]


def json_lines(command: list[str | Path], folder: Path) -> list[dict]:
    # Without the user's own phrases.
    output = subprocess.check_output(command, env=os.environ | {"XDG_CONFIG_HOME": str(folder)})
    return [json.loads(line) for line in output.splitlines()]


def main(program: Path, which: str, folder: Path) -> None:
    clips = synthetic(which) + real()
    files = [folder / f"{place}.wav" for place in range(len(clips))]
    for file, clip in zip(files, clips):
        write(file, clip.sound)
    heard = json_lines([program, "hear", "--json", *files], folder)
    for clip, result in zip(clips, heard):
        if result["command"] != clip.command:
            print(f"{clip.group}: {clip.source}: heard {result['words']!r} as {result['command']}", file=sys.stderr)
    for group in dict.fromkeys(clip.group for clip in clips):
        right = [result["command"] == clip.command for clip, result in zip(clips, heard) if clip.group == group]
        print(f"{group:32} {sum(right):3} of {len(right):3}  {100 * statistics.mean(right):5.1f}%")

    clean = [file for file, clip in zip(files, clips) if clip.group == CLEAN]
    timed = clean[:: len(clean) // TIMED_CLIPS][:TIMED_CLIPS]
    own, plain = (
        statistics.median(result["ms"] for result in json_lines([*command, *timed], folder))
        for command in ([program, "hear", "--json"], [program.parent / "examples/plain_whisper"])
    )
    print(f"Median time {own:.0f} ms, plain Whisper {plain:.0f} ms, ratio {own / plain:.2f}")

    pink, rate = noises([])[1]
    write(folder / "room.wav", (np.tile(0.005 * pink / pink.std(), 30), rate))
    print(f"Idle listening {100 * idle_share(program, folder, folder / 'room.wav'):.1f}% of a core")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), sys.argv[2] if len(sys.argv) > 2 else "test", Path(scratch))
