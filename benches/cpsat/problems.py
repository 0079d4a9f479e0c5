"""Turns a scheduling instance into a Strongline problem.

Each duration d becomes an uncontrollable [ceil(0.7 d), d], under the boundary `inside`. The least horizon with a strong
plan is then the least makespan for the durations d:

* The longest outcome of a strong plan is a schedule for the durations d that ends by the horizon.
* Take an optimal schedule, and command each start at its time there. In any outcome an activity then runs for a prefix
  of its interval, which breaks no precedence and overloads no resource. Time lags join starts, which do not vary.

Once the order of the activities is fixed, the earliest starts are whole, so dense time gains nothing.
"""

from collections.abc import Iterable
from itertools import pairwise

from instances import Project, Shop

Json = dict[str, object]


def work(name: str, duration: int, successors: Iterable[str] = ()) -> Json:
    least = -(-7 * duration // 10)
    return {"name": name, "duration": [least, duration], "end": "uncontrollable", "next": list(successors)}


def wait(name: str, successors: Iterable[str] = ()) -> Json:
    return {"name": name, "duration": [0, None], "next": list(successors)}


def goal(timeline: str, value: str) -> Json:
    return {"timeline": timeline, "value": value, "exclusive": True}


def holds(timeline: str, value: str, amounts: dict[str, int]) -> Json:
    """The rule that a value holds these amounts of renewable resources while it lasts."""
    uses = {name: {"resource": name, "effect": "requirement", "amount": amount} for name, amount in amounts.items()}
    relations = [{"from": "self", "is": "equals", "to": name} for name in uses]
    return {"when": {"timeline": timeline, "value": value}, "any": [{"tokens": uses, "relations": relations}]}


def shop_on_timelines(shop: Shop) -> Json:
    """A timeline for each machine, which is Idle between its operations."""
    timelines: list[Json] = []
    rules: list[Json] = []
    facts: list[Json] = []
    for m in shop.machines:
        times = {
            f"J{j}_{k}": choices[m] for j, job in enumerate(shop.jobs) for k, choices in enumerate(job) if m in choices
        }
        operations = [work(name, time, ["Idle"]) for name, time in times.items()]
        timelines.append({"name": f"M{m}", "values": [wait("Idle", times), *operations]})
    for j, job in enumerate(shop.jobs):
        steps = [f"Step{k}" for k in range(len(job))]
        if shop.flexible:
            # A fact has no alternatives, so the job gets a timeline of steps, and a rule picks the machine.
            values = [wait(step, steps[k + 1 : k + 2]) for k, step in enumerate(steps)]
            timelines.append({"name": f"J{j}", "values": values})
            inside = [{"from": "self", "is": "contains", "to": "run"}]
            for k, choices in enumerate(job):
                options = [{"tokens": {"run": goal(f"M{m}", f"J{j}_{k}")}, "relations": inside} for m in choices]
                rules.append({"when": {"timeline": f"J{j}", "value": steps[k]}, "any": options})
            facts.append({"name": f"J{j}", "tokens": {step: goal(f"J{j}", step) for step in steps}})
        else:
            tokens = {steps[k]: goal(f"M{m}", f"J{j}_{k}") for k, (m,) in enumerate(job)}
            order = [{"from": a, "is": "before", "to": b} for a, b in pairwise(steps)]
            facts.append({"name": f"J{j}", "tokens": tokens, "relations": order})
    return {"timelines": timelines, "synchronizations": rules, "facts": facts}


def shop_on_resources(shop: Shop) -> Json:
    """A timeline for each job, and a resource of one unit for each machine."""
    timelines, rules, facts = [], [], []
    for j, job in enumerate(shop.jobs):
        values = []
        for k, choices in enumerate(job):
            values.append(wait(f"Wait{k}", [f"Op{k}_M{m}" for m in choices]))
            for m, duration in choices.items():
                values.append(work(f"Op{k}_M{m}", duration, [f"Wait{k + 1}"]))
                rules.append(holds(f"J{j}", f"Op{k}_M{m}", {f"M{m}": 1}))
        values.append(wait(f"Wait{len(job)}"))
        if shop.flexible:
            tokens = {f"Wait{k}": goal(f"J{j}", f"Wait{k}") for k in range(len(job) + 1)}
        else:
            tokens = {f"Step{k}": goal(f"J{j}", f"Op{k}_M{m}") for k, (m,) in enumerate(job)}
        timelines.append({"name": f"J{j}", "values": values})
        facts.append({"name": f"J{j}", "tokens": tokens})
    resources = [{"name": f"M{m}", "capacity": 1} for m in shop.machines]
    return {"timelines": timelines, "resources": resources, "synchronizations": rules, "facts": facts}


def project_on_timelines(project: Project) -> Json:
    """A timeline for each activity."""
    rules = [
        holds(f"T{a}", f"A{a}", {f"R{r}": amount for r, amount in enumerate(demands) if amount})
        for a, demands in project.demands.items()
        if any(demands)
    ]
    relations: list[Json] = [{"from": f"a{a}", "is": "before", "to": f"a{b}"} for a, b in project.precedences]
    relations += [
        {"from": f"a{a}", "is": "start-start", "to": f"a{b}", "bounds": [[lag, None]]} for a, b, lag in project.lags
    ]
    tokens = {f"a{a}": goal(f"T{a}", f"A{a}") for a in project.durations}
    return {
        "timelines": [{"name": f"T{a}", "values": [work(f"A{a}", time)]} for a, time in project.durations.items()],
        "resources": [{"name": f"R{r}", "capacity": capacity} for r, capacity in enumerate(project.capacities)],
        "synchronizations": rules,
        "facts": [{"name": "project", "tokens": tokens, "relations": relations}],
    }


def problems(instance: Shop | Project, horizon: int) -> dict[str, Json]:
    """The problem in each way of modelling it, by the name of that way."""
    if isinstance(instance, Shop):
        bodies = {"timelines": shop_on_timelines(instance), "resources": shop_on_resources(instance)}
    else:
        bodies = {"timelines": project_on_timelines(instance)}
    heading: Json = {"format": "strongline-problem/1", "horizon": horizon, "boundary": "inside"}
    return {model: heading | body for model, body in bodies.items()}
