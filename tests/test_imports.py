"""Imports run with the flow of docs/architecture.md, and never against it."""

import ast

from helpers import ROOT

FLOW = "errors model support strength job solvers welds stress loading methods output sources pipeline cli"  # noqa: E501


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, path
            yield from (f"{node.module}.{alias.name}".split(".") for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)


def stage(path):
    return path.relative_to(ROOT / "weldscreen").parts[0].removesuffix(".py")


def test_no_stage_imports_a_later_one():
    order, against = FLOW.split(), set()
    for path in (ROOT / "weldscreen").rglob("*.py"):
        for name in imported(path) if stage(path)[0] != "_" else ():
            if (
                name[0] == "weldscreen"
                and name[1:]
                and order.index(name[1]) > order.index(stage(path))
            ):
                against.add((stage(path), path.name, ".".join(name)))
    assert not against


def test_methods_know_no_model_and_the_core_no_solver():
    for path in (ROOT / "weldscreen").rglob("*.py"):
        names = {".".join(name) for name in imported(path)}
        assert not any(
            n.startswith(("weldscreen_calculix", "weldscreen_code_aster")) for n in names
        ), path
        assert stage(path) != "methods" or not names & {
            "weldscreen.model.Model",
            "weldscreen.model.Mesh",
        }, path


def test_adapters_use_only_the_model_and_the_tools():
    for path in (ROOT / "plugins").glob("*/weldscreen_*/*.py"):
        used = {name[1] for name in imported(path) if name[0] == "weldscreen"}
        assert used <= {"errors", "model", "support"}, path
