"""Compiled code on disk, in new processes that run a copy of the source."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import collective
from collective.limits import MAX_JOBS

pytestmark = pytest.mark.slow

# A kernel that takes in another file's kernel and a third file's constant, and is quick to compile.
CALLER = """
import json
from collective.limits import MAX_JOBS
from collective.scheduling.search.compiler import kernel
from collective.scheduling.search.callee import callee

@kernel()
def caller():
    return callee() + MAX_JOBS

print(json.dumps([caller(), bool(caller.stats.cache_hits)]))
"""
CALLEE = """
from collective.scheduling.search.compiler import kernel

@kernel()
def callee():
    return 1000
"""


@pytest.mark.parametrize("cache_folder", ["cache", ""], ids=["NUMBA_CACHE_DIR", "beside the source"])
def test_compiled_code_does_not_outlive_its_source(tmp_path, cache_folder):
    package = tmp_path / "collective"
    shutil.copytree(Path(collective.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    search = package / "scheduling/search"
    (search / "caller.py").write_text(CALLER)
    (search / "callee.py").write_text(CALLEE)

    def run():
        """The kernel's result, and whether it came from the cache."""
        settings = {"NUMBA_CACHE_DIR": cache_folder and str(tmp_path / cache_folder)}
        command = [sys.executable, "-B", "-m", "collective.scheduling.search.caller"]
        return json.loads(subprocess.check_output(command, cwd=tmp_path, env=os.environ | settings))

    def cached_files():
        return list((tmp_path / cache_folder).rglob("*.nb[ci]"))

    assert run() == [1000 + MAX_JOBS, False]
    assert run() == [1000 + MAX_JOBS, True]
    files = len(cached_files())

    # Numba names its files by line, so moving a kernel would leave the old ones behind.
    (search / "callee.py").write_text("\n" + CALLEE.replace("1000", "2000"))
    assert run() == [2000 + MAX_JOBS, False]

    with (package / "limits.py").open("a") as limits:
        limits.write("MAX_JOBS = 7\n")
    assert run() == [2007, False]
    assert len(cached_files()) == files > 0
