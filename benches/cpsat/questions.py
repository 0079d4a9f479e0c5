"""Writes the questions on a folder of instances as Strongline problems, and puts each to CP-SAT.

Usage: questions.py INSTANCES PROBLEMS SECONDS. It prints a JSON list, with an entry for each instance and horizon.
"""

import csv
import json
import sys
from pathlib import Path

import peer
from instances import READERS, Project, Shop
from problems import Json, problems


def horizons(instance: Shop | Project, optimum: str) -> dict[int, str]:
    """The verdict with a quarter to spare, at the optimum, and just below it."""
    if optimum == "unsat" and isinstance(instance, Project):
        return {1000: "no-plan"}
    return {int(optimum) * 5 // 4: "plan", int(optimum): "plan", int(optimum) - 1: "no-plan"}


def read_listing(folder: Path) -> list[tuple[str, Shop | Project, dict[int, str]]]:
    listing, found = folder / "instances.tsv", []
    rows = csv.DictReader(listing.read_text(encoding="utf-8-sig").splitlines(), delimiter="\t", restval="")
    if not {"kind", "instance", "optimum"} <= set(rows.fieldnames or ()):
        sys.exit(f"error: {listing}:1: expected the columns kind, instance and optimum")
    for row in rows:
        place, kind, name = f"{listing}:{rows.line_num}", row["kind"], row["instance"]
        if kind not in READERS:
            sys.exit(f"error: {place}: the kind is `{kind}`, not one of {', '.join(READERS)}")
        try:
            instance = READERS[kind]((folder / "instances" / name).read_text(encoding="utf-8"))
            found.append((f"{kind}-{name}", instance, horizons(instance, row["optimum"])))
        except (ValueError, LookupError) as cause:
            sys.exit(f"error: {place}: cannot read {name} as {kind} with the optimum `{row['optimum']}`: {cause}")
    return found


def ask(folder: Path, output: Path, limit: float) -> list[Json]:
    answers: list[Json] = []
    for name, instance, verdicts in read_listing(folder):
        for horizon, expected in verdicts.items():
            print(f"CP-SAT: {name}, horizon {horizon}", file=sys.stderr)
            names = {}
            for model, problem in problems(instance, horizon).items():
                names[model] = f"{name}-{model}-h{horizon}"
                (output / f"{names[model]}.json").write_text(json.dumps(problem), encoding="utf-8")
            status, seconds = peer.solve(instance, horizon, limit)
            answers.append({**names, "expected": expected, "status": status, "seconds": seconds})
    return answers


if __name__ == "__main__":
    try:
        json.dump(ask(Path(sys.argv[1]), Path(sys.argv[2]), float(sys.argv[3])), sys.stdout, indent=1)
    except OSError as cause:
        sys.exit(f"error: {cause}")
