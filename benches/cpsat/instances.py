"""Reads classic scheduling instances: job shops, flexible job shops, RCPSP and RCPSP/max."""

from collections.abc import Callable
from dataclasses import dataclass, field

Lag = tuple[int, int, int]
"""(a, b, lag): b starts at least `lag` after a starts."""


@dataclass
class Shop:
    """Each job is a list of operations, and each operation gives its duration on each machine that can do it."""

    jobs: list[list[dict[int, int]]]

    @property
    def machines(self) -> list[int]:
        return sorted({machine for job in self.jobs for choices in job for machine in choices})

    @property
    def flexible(self) -> bool:
        return any(len(choices) > 1 for job in self.jobs for choices in job)


@dataclass
class Project:
    """The real activities of a project, by number. The dummy source and sink are dropped."""

    durations: dict[int, int]
    demands: dict[int, list[int]]
    capacities: list[int]
    precedences: list[tuple[int, int]] = field(default_factory=list)
    lags: list[Lag] = field(default_factory=list)


def number_rows(text: str) -> list[list[int]]:
    """The lines of `text` that hold only numbers, perhaps in brackets."""
    rows = []
    for line in text.splitlines():
        try:
            row = [int(float(word.strip("[]"))) for word in line.split()]
        except ValueError:
            continue
        if row:
            rows.append(row)
    return rows


def read_job_shop(text: str) -> Shop:
    (jobs, _), *rows = number_rows(text)
    if len(rows) != jobs:
        raise ValueError(f"it announces {jobs} jobs, and lists {len(rows)}")
    return Shop([[{machine: time} for machine, time in zip(row[::2], row[1::2], strict=True)] for row in rows])


def read_flexible_shop(text: str) -> Shop:
    (jobs, *_), *rows = number_rows(text)
    if len(rows) != jobs:
        raise ValueError(f"it announces {jobs} jobs, and lists {len(rows)}")
    return Shop([read_flexible_job(row) for row in rows])


def read_flexible_job(row: list[int]) -> list[dict[int, int]]:
    def take() -> int:
        return row.pop(0)

    return [{take(): take() for _ in range(take())} for _ in range(take())]


def read_project(text: str) -> Project:
    *rows, capacities = number_rows(text.split("PRECEDENCE RELATIONS")[1])
    sink = len(rows) // 2
    arcs, needs = rows[1 : sink - 1], rows[sink + 1 : -1]
    return Project(
        durations={row[0]: row[2] for row in needs},
        demands={row[0]: row[3:] for row in needs},
        capacities=capacities,
        precedences=[(row[0], after) for row in arcs for after in row[3:] if after != sink],
    )


def read_project_with_lags(text: str) -> Project:
    header, *rows, capacities = number_rows(text)
    sink = header[0] + 1
    needs = rows[sink + 2 : -1]
    durations = {row[0]: row[2] for row in needs}
    arcs = [
        (row[0], after, lag)
        for row in rows[: sink + 1]
        for after, lag in zip(row[3 : 3 + row[2]], row[3 + row[2] :], strict=True)
    ]
    check_dummies(arcs, durations, sink)
    return Project(
        durations=durations,
        demands={row[0]: row[3:] for row in needs},
        capacities=capacities,
        lags=[(a, b, lag) for a, b, lag in arcs if a in durations and b in durations],
    )


def check_dummies(arcs: list[Lag], durations: dict[int, int], sink: int) -> None:
    """Fails unless the source and the sink say just that every activity lies between 0 and the makespan."""
    for a, b, lag in arcs:
        if a == sink or b == 0 or (a == 0 and lag != 0) or (b == sink and lag > durations[a]):
            raise ValueError(f"the lag from {a} to {b} is not implied by the horizon")
    head, tail = {0: 0}, {sink: 0}
    for _ in range(sink + 1):
        for a, b, lag in arcs:
            if a in head:
                head[b] = max(head.get(b, head[a] + lag), head[a] + lag)
            if b in tail:
                tail[a] = max(tail.get(a, tail[b] + lag), tail[b] + lag)
    for a, duration in durations.items():
        if head.get(a, -1) < 0 or tail.get(a, -1) < duration:
            raise ValueError(f"activity {a} may lie outside the makespan")


READERS: dict[str, Callable[[str], Shop | Project]] = {
    "jsp": read_job_shop,
    "fjsp": read_flexible_shop,
    "rcpsp": read_project,
    "rcpsp-max": read_project_with_lags,
}
