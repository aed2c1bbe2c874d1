"""The rules about imports that import-linter cannot state."""

from graphlib import TopologicalSorter

import grimp
import pytest


def is_test(module):
    return module.rpartition(".")[2].startswith("test_")


@pytest.fixture(scope="module")
def imports_of_tests():
    graph = grimp.build_graph("tests", "benchmarks", cache_dir=None)
    return [(one, other) for one in graph.modules for other in graph.find_modules_directly_imported_by(one)]


def test_no_source_files_import_each_other():
    """Imports inside functions and under TYPE_CHECKING count too."""
    graph = grimp.build_graph("collective", "ballots", "results", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    # The CycleError lists the modules of one cycle.
    TopologicalSorter(imports).prepare()


def test_nothing_imports_a_test_module(imports_of_tests):
    assert [(one, other) for one, other in imports_of_tests if is_test(other)] == []


def test_the_tests_do_not_import_the_benchmarks(imports_of_tests):
    directions = {(one.partition(".")[0], other.partition(".")[0]) for one, other in imports_of_tests}
    assert ("benchmarks", "tests") in directions
    assert ("tests", "benchmarks") not in directions
