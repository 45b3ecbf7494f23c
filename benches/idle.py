"""What the real window uses of a core while it listens to a virtual microphone and nobody speaks."""

import os
import subprocess
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

SECONDS = 20


@contextmanager
def running(command: list[str | Path], environment: dict[str, str]) -> Iterator["subprocess.Popen[str]"]:
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as it:
        try:
            yield it
        finally:
            it.terminate()


def share_of_core(process: int, seconds: float) -> float:
    def used() -> float:
        user, system = Path(f"/proc/{process}/stat").read_text().split()[13:15]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    before = used()
    time.sleep(seconds)
    return (used() - before) / seconds


@contextmanager
def listening_window(program: Path, folder: Path, noise: Path, *files: Path) -> Iterator[tuple[int, dict[str, str]]]:
    """Gives the process and its environment. `noise` is played meanwhile, and must last for some minutes."""
    (folder / "tracestitch").mkdir()
    (folder / "tracestitch/settings.toml").write_text('[voice]\nlisten = "always"\n[speech]\nlevel = "off"\n')
    homes = ["XDG_RUNTIME_DIR", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"]
    environment = os.environ | dict.fromkeys(homes, str(folder)) | {"PULSE_COOKIE": str(folder / "pulse/cookie")}
    environment.pop("PULSE_SERVER", None)

    def pactl(*words: str) -> str:
        return subprocess.run(["pactl", *words], env=environment, capture_output=True, text=True, check=False).stdout

    def wait_for(*words: str) -> None:
        for _ in range(240):
            if pactl("list", "short", *words):
                return
            time.sleep(0.5)
        raise TimeoutError(f"the sound server has no {words[0]}")

    with ExitStack() as stack:
        server: list[str | Path] = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1440x900x24"]
        screen = stack.enter_context(running(server, environment))
        assert screen.stdout
        environment["DISPLAY"] = f":{screen.stdout.readline().strip()}"
        modules = ["-L", "module-native-protocol-unix", "-L", "module-null-sink"]
        stack.enter_context(running(["pulseaudio", "-n", "--exit-idle-time=-1", *modules], environment))
        wait_for("sources")
        stack.enter_context(running(["paplay", noise], environment))
        window = stack.enter_context(running([program, *files], environment))
        wait_for("source-outputs")
        yield window.pid, environment


def idle_share(program: Path, folder: Path, noise: Path) -> float:
    with listening_window(program, folder, noise) as (process, _):
        # Until the first pictures are drawn and the greeting has gone.
        time.sleep(15)
        return share_of_core(process, SECONDS)
