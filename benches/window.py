"""Measures the real window on Xvfb, with egui's work and Mesa's: starting, opening the tiger, and dragging in it.

Usage: window.py PROGRAM     MAPSKETCH_CORPUS names the folder of real files. It needs Linux, Xvfb and xdotool.

It prints processor time, of the UI thread and of the whole process. Xvfb has no GPU, so the process
also rasterises each frame, mostly on other threads.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

RUNS = 3
MOVES = 20
#: The editor is idle once it has not run for so many seconds.
QUIET = 0.3
#: The tiger's whiskers cross this row of the window between these columns.
ROW, COLUMNS = 500, range(420, 520, 7)

Cost = tuple[float, float]


@contextmanager
def running(command: list[str], environment: dict[str, str]) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(command, env=environment, text=True, stdout=subprocess.PIPE) as process:
        try:
            yield process
        finally:
            process.kill()


class Editor:
    def __init__(self, pid: int, environment: dict[str, str]) -> None:
        self.pid, self.environment = pid, environment
        self.window = self.send("search", "--sync", "--onlyvisible", "--name", " - mapsketch$")

    def send(self, *words: object) -> str:
        command = ["xdotool", *map(str, words)]
        return subprocess.run(command, env=self.environment, text=True, capture_output=True, check=True, timeout=60).stdout.strip()

    def cost(self) -> Cost:
        """The milliseconds so far of the UI thread, and of all threads."""
        own = int(Path(f"/proc/{self.pid}/schedstat").read_text().split()[0]) / 1e6
        # Linux numbers the clock of a process's processor time like this.
        return own, time.clock_gettime(~self.pid << 3 | 2) * 1e3

    def cost_when_idle(self) -> Cost:
        before, now = None, self.cost()
        while before != now:
            time.sleep(QUIET)
            before, now = now, self.cost()
        return now

    def cost_of(self, *words: object) -> Cost:
        before = self.cost()
        self.send(*words)
        after = self.cost_when_idle()
        return after[0] - before[0], after[1] - before[1]

    def drag(self) -> list[Cost]:
        """Drags the first curve that it finds, and gives the cost of each move."""
        self.send("windowmove", self.window, 0, 0, "windowfocus", "--sync", self.window, "key", "v")
        for column in COLUMNS:
            self.cost_of("mousemove", column, ROW, "mousedown", 1)
            costs = [self.cost_of("mousemove", column + 2 * step, ROW + step) for step in range(4, 4 + MOVES)]
            self.cost_of("mouseup", 1)
            if self.send("getwindowname", self.window).startswith("*"):
                return costs
            self.cost_of("key", "Escape")
        raise SystemExit("no drag changed the drawing")


def show(name: str, costs: list[Cost]) -> None:
    print(f"| {name} | {median(cost[0] for cost in costs):.1f} | {median(cost[1] for cost in costs):.1f} |", flush=True)


def main() -> None:
    program, tiger = sys.argv[1], Path(os.environ["MAPSKETCH_CORPUS"], "svg", "tiger.svg")
    server = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x800x24", "-nolisten", "tcp", "-noreset"]
    with running(server, dict(os.environ)) as display:
        assert display.stdout
        shared = {**os.environ, "DISPLAY": ":" + display.stdout.readline().strip(), "WAYLAND_DISPLAY": ""}

        @contextmanager
        def editor(*arguments: str) -> Iterator[Editor]:
            with tempfile.TemporaryDirectory() as home:
                environment = {**shared, "MAPSKETCH_HOME": home, "WINIT_X11_SCALE_FACTOR": "1"}
                with running([program, *arguments], environment) as process:
                    yield Editor(process.pid, environment)

        print("| Work | UI thread | All threads |\n| --- | --- | --- |")
        for name, arguments in [("Start, until idle", []), ("Start with the tiger, until idle", [str(tiger)])]:
            costs = []
            for _ in range(RUNS):
                with editor(*arguments) as started:
                    costs.append(started.cost_when_idle())
            show(name, costs)
        with tempfile.TemporaryDirectory() as folder:
            saved = str(Path(folder, "tiger.mapsketch"))
            subprocess.run([program, "convert", tiger, "-o", saved], check=True, capture_output=True)
            with editor(saved) as started:
                started.cost_when_idle()
                show("One move of a drag in the tiger", started.drag())


if __name__ == "__main__":
    main()
