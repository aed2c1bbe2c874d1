"""The real settings, as an environment makes them."""

import runpy

from tests.operations.servers import ROOT

PRODUCTION = {"COLLECTIVE_URL": "https://vote.example.org"}


def settings_under(monkeypatch, tmp_path, **variables):
    for name, value in ({"COLLECTIVE_DATA_DIR": str(tmp_path), "DATABASE_URL": ""} | variables).items():
        monkeypatch.setenv(name, value)
    return runpy.run_path(ROOT / "collective/settings/__init__.py")
