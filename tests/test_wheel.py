"""The package as it is installed, away from the checkout."""

import ast
import os
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions, requires

import httpx
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.environment import ROOT, system_program, wait_for


def package_files(folder):
    paths = (folder / "bearingwatch").rglob("*")
    return {path.relative_to(folder) for path in paths if path.is_file() and "__pycache__" not in path.parts}


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The folder of a wheel built from what git does not ignore, as `pip install git+...` builds it."""
    listing = [system_program("git", "git"), "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    if not (ROOT / ".git").exists():
        pytest.skip("needs a git checkout")
    source, target = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("installed")
    for name in subprocess.check_output(listing, cwd=ROOT, text=True).split("\0"):
        if (ROOT / name).is_file():
            (source / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, source / name)
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "--no-deps", "--target", target, source], check=True
    )
    return target


def test_the_wheel_holds_every_file_of_the_package(installed):
    assert package_files(installed) == package_files(ROOT)


def test_the_installed_command_starts_the_demo(installed, tmp_path):
    log, environment = tmp_path / "demo.log", os.environ | {"PYTHONPATH": str(installed)}
    command = [installed / "bin/bearingwatch", "demo", "--port", "0", "--data", "data"]
    with log.open("w") as output:
        demo = subprocess.Popen(command, stdout=output, stderr=output, cwd=tmp_path, env=environment)
    try:
        wait_for(lambda: "history: 0%" in log.read_text() or demo.poll() is not None, "the demo")
        assert demo.poll() is None, log.read_text()
        with httpx.Client(base_url=re.search(r"http://\S+", log.read_text())[0], trust_env=False) as http:
            page = http.get("/", timeout=60).raise_for_status().text
            assert "Demo feed mill" in page
            assert http.get(re.search(r'href="([^"]+\.css[^"]*)"', page)[1], timeout=60).status_code == 200
    finally:
        demo.terminate()
    assert demo.wait(60) == 0, log.read_text()


@pytest.mark.slow
def test_the_package_imports_only_what_its_dependencies_bring():
    """The tests' own tools are installed here, and would hide a dependency that is not declared."""
    brought, wanted = set(), tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    while wanted:
        each = Requirement(wanted.pop())
        name = canonicalize_name(each.name)
        if name not in brought and (not each.marker or each.marker.evaluate({"extra": ""})):
            brought.add(name)
            wanted += requires(name) or []
    imported = set()
    for path in (ROOT / "bearingwatch").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                imported.add((getattr(node, "module", None) or node.names[0].name).partition(".")[0])
    provided = {
        module
        for module, names in packages_distributions().items()
        if brought & set(map(canonicalize_name, names))
    }
    assert imported - provided - sys.stdlib_module_names - {"bearingwatch"} == {"grafana_client"}  # an extra
