import json
import os
import re
import subprocess
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import quote

import pytest

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"
NODE = os.environ.get("PLATEWORK_NODE", "node")
COMMAND = ROOT / "dist/node/platework.js"


def platework(*args, env=None, code=0):
    result = subprocess.run([NODE, COMMAND, *args], cwd=ROOT, capture_output=True, text=True, env=env)
    assert result.returncode == code, result.stdout + result.stderr
    return result.stdout + result.stderr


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


@pytest.fixture(scope="session")
def run_task(library):
    """Runs every unit of a built-in task, and gives their updates and warnings."""
    return lambda name, **args: library("task", name, args)


@pytest.fixture
def convert(run_task, tmp_path):
    """Converts one source, and gives the path of each image. Its own settings go in `source`."""

    def run(path, source={}, **args):
        made = run_task("Convert images", zarr_dir=tmp_path / "out", sources=[{"path": path, **source}], **args)
        return [Path(update["zarr_url"]) for update in made["image_list_updates"]]

    return run


@pytest.fixture(scope="session")
def cardio(shared, run_workflow):
    return run_workflow(shared / "cardio-workflow.json")


@pytest.fixture(scope="session")
def library():
    """Calls a function of bridge.js."""
    command = [NODE, ROOT / "tests/peers/bridge.js"]
    with subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as bridge:

        def call(*args):
            print(json.dumps(args, default=str), file=bridge.stdin, flush=True)
            answer = json.loads(bridge.stdout.readline())
            assert "value" in answer, answer["stack"]
            return answer["value"]

        yield call


@pytest.fixture(scope="session")
def edit(tmp_path_factory):
    """Saves an edit through a running server."""
    flags = ["--port", "0", "--no-open", "--home", tmp_path_factory.mktemp("home"), "--allow", tmp_path_factory.getbasetemp()]
    env = {**os.environ, "PLATEWORK_TOKEN": "peers", "FRACTAL_SERVER_HOST": ""}
    with subprocess.Popen([NODE, COMMAND, "serve", *flags], stdout=subprocess.PIPE, text=True, env=env) as server:
        port = next(found[1] for line in server.stdout if (found := re.search(r"http://[^:]+:(\d+)", line)))

        def save(store, **body):
            connection = HTTPConnection("127.0.0.1", int(port))
            headers = {"authorization": "Bearer peers", "content-type": "application/json"}
            connection.request("POST", f"/edits{quote(str(store))}?action=save", json.dumps(body), headers)
            reply = connection.getresponse()
            assert reply.status == 204, reply.read()

        yield save
        server.terminate()
