"""Checkpoints and shards."""

import subprocess
import sys

import pytest

import dioph


def test_a_search_in_many_short_runs_gives_the_unbroken_count(scattered, tmp_path):
    path, seconds = tmp_path / "search", 0.0
    while (result := scattered.count(checkpoint=path, time_limit=seconds)).limit:
        seconds += 0.002
    assert (result.status, result.count) == ("complete", scattered.count().count)
    assert seconds > 0
    assert list(tmp_path.iterdir()) == [path]


def test_the_command_and_python_share_their_checkpoints(tmp_path):
    text, path = "x, y in 1..50; x*y = 36; minimize x + y", tmp_path / "search"
    command = [sys.executable, "-m", "dioph", "solve", "-e", text, "--checkpoint", path]
    subprocess.run(command, check=True, capture_output=True)
    result = dioph.Model.parse(text).solve(checkpoint=path, time_limit=0)
    assert (result.status, result.solution) == ("optimal", {"x": 6, "y": 6})


def test_a_foreign_checkpoint_is_refused_and_left_alone(scattered, endless, tmp_path):
    path = tmp_path / "search"
    endless.count(checkpoint=path, time_limit=0.01)
    saved = path.read_bytes()
    with pytest.raises(dioph.CheckpointError, match="another model"):
        scattered.count(checkpoint=path)
    assert path.read_bytes() == saved


def test_shards_hold_every_solution_once(scattered):
    shards = [[s["x", "y", "z"] for s in scattered.solutions(shard=(i, 3))] for i in (1, 2, 3)]
    assert all(shards)
    whole = sorted(solution["x", "y", "z"] for solution in scattered.solutions())
    assert sorted(point for shard in shards for point in shard) == whole


def test_a_shard_without_time_claims_nothing(model):
    model.var("x", 1, 1000)
    result = model.count(shard=(1, 2), time_limit=0)
    assert (result.status, result.count, result.limit) == ("unknown", 0, "time")
