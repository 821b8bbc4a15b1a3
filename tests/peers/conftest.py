import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"


def platework(*args):
    command = [os.environ.get("PLATEWORK_NODE", "node"), ROOT / "dist/node/platework.js", *args]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "data").exists():
        assert not os.environ.get("PLATEWORK_REQUIRE_SHARED"), f"{SHARED} is required here"
        pytest.skip(f"{SHARED} is missing")
    return SHARED


@pytest.fixture(scope="session")
def run_workflow(tmp_path_factory):
    """Runs a workflow file, or a list of (task name, step settings), and gives its output folder."""

    def run(workflow):
        folder = tmp_path_factory.mktemp("run")
        if isinstance(workflow, list):
            steps = [{"task": {"pkg_name": "platework", "name": name}, **rest} for name, rest in workflow]
            workflow = folder / "workflow.json"
            workflow.write_text(json.dumps({"name": "Peers", "task_list": steps}))
        platework("run", workflow, "--zarr-dir", folder / "out", "--home", folder / "home")
        return folder / "out"

    return run


@pytest.fixture
def run_task(tmp_path_factory):
    def run(name, **args):
        folder = tmp_path_factory.mktemp("unit")
        (folder / "in.json").write_text(json.dumps(args, default=str))
        platework("task", name, "--args-json", folder / "in.json", "--out-json", folder / "out.json")
        return json.loads((folder / "out.json").read_text())

    return run


@pytest.fixture(scope="session")
def cardio(shared, run_workflow):
    return run_workflow(shared / "cardio-workflow.json")
