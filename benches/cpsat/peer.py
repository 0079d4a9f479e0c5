"""Asks OR-Tools CP-SAT, on one thread, whether the longest durations fit a horizon."""

import time
from collections import defaultdict

from instances import Project, Shop
from ortools.sat.python import cp_model


def add_shop(model: cp_model.CpModel, shop: Shop, horizon: int) -> None:
    queues = defaultdict(list)
    for job in shop.jobs:
        ready: cp_model.LinearExprT = 0
        for choices in job:
            start = model.new_int_var(0, horizon, "")
            model.add(start >= ready)
            if len(choices) == 1:
                ((machine, duration),) = choices.items()
                queues[machine].append(model.new_fixed_size_interval_var(start, duration, ""))
                ready = start + duration
                continue
            ready = model.new_int_var(0, horizon, "")
            length = model.new_int_var(min(choices.values()), max(choices.values()), "")
            model.new_interval_var(start, length, ready, "")
            picks = [model.new_bool_var("") for _ in choices]
            model.add_exactly_one(picks)
            for pick, (machine, duration) in zip(picks, choices.items(), strict=True):
                model.add(length == duration).only_enforce_if(pick)
                queues[machine].append(model.new_optional_fixed_size_interval_var(start, duration, pick, ""))
        model.add(ready <= horizon)
    for queue in queues.values():
        model.add_no_overlap(queue)


def add_project(model: cp_model.CpModel, project: Project, horizon: int) -> None:
    durations = project.durations
    starts = {a: model.new_int_var(0, horizon, "") for a in durations}
    spans = [model.new_fixed_size_interval_var(starts[a], durations[a], "") for a in durations]
    for a, b in project.precedences:
        model.add(starts[a] + durations[a] <= starts[b])
    for a, b, lag in project.lags:
        model.add(starts[a] + lag <= starts[b])
    for r, capacity in enumerate(project.capacities):
        model.add_cumulative(spans, [project.demands[a][r] for a in durations], capacity)
    for a, duration in durations.items():
        model.add(starts[a] + duration <= horizon)


def solve(instance: Shop | Project, horizon: int, limit: float) -> tuple[str, float]:
    """The status as `strongline compare` spells it, and the seconds taken to build the model and solve it."""
    began, model = time.perf_counter(), cp_model.CpModel()
    if isinstance(instance, Shop):
        add_shop(model, instance, horizon)
    else:
        add_project(model, instance, horizon)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = limit
    statuses = {cp_model.OPTIMAL: "plan", cp_model.FEASIBLE: "plan", cp_model.INFEASIBLE: "no-plan"}
    statuses |= {cp_model.UNKNOWN: "TO", cp_model.MODEL_INVALID: "error"}
    return statuses[solver.solve(model)], time.perf_counter() - began
