"""Runs a command as a user would, and measures its whole tree of processes."""

import os
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from tempfile import TemporaryFile
from typing import NamedTuple

import psutil

SAMPLE_S = 0.25  # a sample takes some milliseconds from the command
MODELS = ("unifac", "unifac-dortmund", "regular-solution", "pr")
COMPUTE_ALL = ("compute", "--all", *(f"--model={model}" for model in MODELS))
HEADING = f"{'':28} {'wall s':>8} {'CPU s':>8} {'of it main':>10} {'peak MB':>8}"


class Usage(NamedTuple):
    wall_s: float
    cpu_s: float
    main_cpu_s: float  # of the first process, which no number of cores can shorten
    peak_mb: float  # resident, summed over the processes, so shared pages count more than once


def measure(label: str, command: Sequence[object]) -> Usage:
    """Prints a row under HEADING. A command that fails ends the benchmark."""
    before, start, peak, main_cpu = os.times(), time.perf_counter(), 0, 0.0
    with TemporaryFile("w+", encoding="utf-8") as output:
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=output)
        main = psutil.Process(process.pid)
        while process.poll() is None:
            with suppress(psutil.Error):  # a process may end while it is looked at
                main_cpu = sum(main.cpu_times()[:2])
                peak = max(peak, sum(each.memory_info().rss for each in (main, *main.children(True))))
            with suppress(subprocess.TimeoutExpired):
                process.wait(SAMPLE_S)
        if process.returncode:
            output.seek(0)
            sys.exit(f"{label} failed:\n{output.read()[-2000:]}")
    cpu = sum(os.times()[2:4]) - sum(before[2:4])
    usage = Usage(time.perf_counter() - start, cpu, main_cpu, peak / 1e6)
    print(f"{label:28} {usage.wall_s:8.1f} {usage.cpu_s:8.1f} {main_cpu:10.1f} {usage.peak_mb:8.0f}", flush=True)
    return usage


def measure_phasedb(label: str, database: object, *arguments: object) -> Usage:
    program = [sys.executable, "-c", "from phasedb.cli import main; main()"]
    return measure(label, [*program, "--db", database, *arguments])


def judge(targets: Sequence[tuple[str, float, float]]) -> bool:
    """Prints each target's name, figure and upper limit. True if all are met."""
    print()
    for name, figure, limit in targets:
        print(f"{name:52} {figure:9.3f}  at most {limit:<7.4g} {'met' if figure <= limit else 'MISSED'}")
    return all(figure <= limit for _, figure, limit in targets)
