"""`betaform check --table`: the first check, once for each row."""

import argparse
import json
import sys
from typing import Any

from betaform import InputError, Project, as_dict, evaluate
from betaform.errors import located
from betaform.project.studies import Schedule
from betaform.studies import imports
from betaform.studies.kinds import evaluate_study
from betaform.studies.schedule_inputs import read_members
from betaform_gui.commands import tables
from betaform_gui.commands.study import describe


def run(project: Project, options: argparse.Namespace) -> list[str]:
    """Prints the results, and gives each row's status."""
    table, file = tables.read(options.table, options), options.table
    with located(file=file):
        study = imports.with_members(Schedule(name=file, check=project.checks[0].name), table, file)
        members = read_members(study, project)
    faults = dict(members.faults)
    statuses: list[str]
    if options.json:
        results: list[dict[str, Any]] = []
        for row in (row for row in range(len(members.names)) if row not in faults):
            try:
                results.append(as_dict(evaluate(members.check_of(row))))
            except InputError as error:
                problem = error.problems[0]
                faults[row] = f"{problem.place}: {problem.message}"
        bad = [
            {"line": members.lines[r], "name": members.names[r], "cause": faults[r]}
            for r in sorted(faults)
        ]
        print(
            json.dumps(
                {"checks": results, "bad_rows": bad, "warnings": members.warnings},
                indent=2,
                allow_nan=False,
            )
        )
        statuses = [result["status"] for result in results]
    else:
        result = evaluate_study(study, project)
        print(describe(study, result))
        statuses = [member["status"] for member in result.data["members"]]
        faults = {
            row: m["remark"]
            for row, m in enumerate(result.data["members"])
            if m["status"] == "bad row"
        }
    for words in members.warnings:
        print(f"{file}: {words}", file=sys.stderr)
    for row in sorted(faults):
        print(f"{file}, line {members.lines[row]}: {faults[row]}", file=sys.stderr)
    return statuses + ["bad row"] * len(faults)
