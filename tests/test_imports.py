"""What import-linter does not check: cycles between files, and imports that `Lazy` puts off."""

import ast
import gc
import graphlib
import importlib
import pkgutil
from pathlib import Path

import grimp

from solvers.core.lazy import Lazy

ROOT = Path(__file__).parents[1]
PACKAGES = ("gui", "io_excel", "resources", "solvers")


def lazy_names():
    """Those written out in the source, and those that its modules compose when imported."""
    for path in sorted(file for package in PACKAGES for file in (ROOT / package).rglob("*.py")):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] == "Lazy":
                importlib.import_module(module)
                yield from (each.value for each in node.args if isinstance(each, ast.Constant))
    yield from (each.name for each in gc.get_objects() if type(each) is Lazy)


def test_no_files_import_each_other_in_a_cycle():
    """Imports inside functions and under TYPE_CHECKING count too."""
    graph = grimp.build_graph(*PACKAGES, exclude_type_checking_imports=False, cache_dir=None)
    imports = {each: graph.find_modules_directly_imported_by(each) for each in graph.modules}
    graphlib.TopologicalSorter(imports).prepare()  # Its CycleError lists the files.


def test_every_lazy_name_resolves_to_a_callable():
    names = set(lazy_names())
    assert names
    assert [name for name in names if not callable(pkgutil.resolve_name(name))] == []
