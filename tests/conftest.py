"""Fixtures for the tests that drive the `dioph` command together with other tools."""

import os
import shutil
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def dioph_binary():
    """The command under test: $DIOPH, or else the one that `cargo test` builds."""
    target = Path(os.environ.get("CARGO_TARGET_DIR", Path(__file__).parent.parent / "target"))
    path = Path(os.environ.get("DIOPH", target / "debug" / "dioph")).resolve()
    assert path.is_file(), f"{path} is missing: run `cargo build` or set DIOPH"
    return str(path)


@pytest.fixture(scope="session")
def find_tool():
    """Finds a program on PATH. A missing one skips the test, except in CI, where it fails."""

    def find(name):
        path = shutil.which(name)
        if path is None:
            give_up = pytest.fail if os.environ.get("CI") else pytest.skip
            give_up(f"{name} is not installed")
        return path

    return find
