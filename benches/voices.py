"""Synthetic speech for the voice benchmark. Each clip is made once, and kept in the user's cache."""

import hashlib
import os
import subprocess
import urllib.request
import wave
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from piper import PiperVoice

CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "tracestitch/voices"
HUB = os.environ.get("HF_ENDPOINT", "https://huggingface.co")
# Of silence before and after the words.
MARGIN_SECONDS = 0.4

Sound = tuple[NDArray[np.float64], int]


def read(path: Path) -> Sound:
    with wave.open(str(path)) as file:
        return np.frombuffer(file.readframes(file.getnframes()), "<i2") / 32768, file.getframerate()


def write(path: Path, sound: Sound) -> None:
    samples, rate = sound
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, rate, 0, "NONE", ""))
        file.writeframes((samples / max(1.0, np.abs(samples).max()) * 32767).astype("<i2").tobytes())


@cache
def piper_voice(name: str) -> PiperVoice:
    locale, speaker, quality = name.split("-")
    for file in (f"{name}.onnx.json", f"{name}.onnx"):
        if not (CACHE / file).exists():
            address = f"{HUB}/rhasspy/piper-voices/resolve/main/en/{locale}/{speaker}/{quality}/{file}"
            Path(urllib.request.urlretrieve(address, CACHE / "partial")[0]).rename(CACHE / file)
    return PiperVoice.load(CACHE / f"{name}.onnx")


def speech(voice: str, words: str) -> Sound:
    """`voice` is a synthesiser and one of its voices, as in `flite slt`."""
    if voice.startswith("flite"):
        # It knows only the American spelling, and says "millimtrs" for the other.
        words = words.replace("metre", "meter")
    path = CACHE / f"{hashlib.sha256(f'{voice} {words}'.encode()).hexdigest()[:16]}.wav"
    if not path.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        partial = CACHE / "partial.wav"
        match voice.split():
            case ["piper", name]:
                with wave.open(str(partial), "wb") as file:
                    piper_voice(name).synthesize_wav(f"{words.capitalize()}.", file)
            case [_, name]:
                subprocess.run(["flite", "-voice", name, "-t", words, "-o", partial], check=True)
        partial.rename(path)
    return read(path)


def in_room(sound: Sound, noise: Sound | None, decibels: float = 10) -> Sound:
    """Adds margins, and noise whose power is so far below that of the unpadded speech."""
    speech, rate = sound
    samples = np.pad(speech, int(MARGIN_SECONDS * rate))
    if noise is None:
        return samples, rate
    source, source_rate = noise
    added = np.interp(np.arange(len(samples)) * source_rate / rate, np.arange(len(source)), source, period=len(source))
    return samples + added * np.sqrt(np.mean(speech**2) / np.mean(added**2) / 10 ** (decibels / 10)), rate


def noises(recorded: list[Path]) -> list[Sound]:
    """White, pink, and the recorded ones."""
    white = np.random.default_rng(6).standard_normal(160_000)
    spectrum = np.fft.rfft(white)
    # Flat below 50 Hz, so that the power is in what can be heard.
    pink = np.fft.irfft(spectrum / np.sqrt(np.maximum(np.fft.rfftfreq(len(white), 1 / 16_000), 50)))
    return [(white, 16_000), (pink, 16_000), *map(read, recorded)]
