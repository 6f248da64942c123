"""The examples in docstrings write files, and register methods, so each gets a folder and a registry of its own."""

import pytest

from tests.repositories import helper, plugin_repo
from vuza.methods.registry import REGISTRY


@pytest.fixture(autouse=True)
def examples_run_in_a_folder_of_their_own(request):
    if isinstance(request.node, pytest.DoctestItem):
        folder = request.getfixturevalue("tmp_path")
        request.getfixturevalue("monkeypatch").chdir(folder)
        if 'repo="mine"' in request.node.dtest.docstring:
            repo = plugin_repo(folder / "mine", helper(), helper())
            repo.commit({"helper.py": helper(result="rows[1:]")}, "Skip the first class")
        before = set(REGISTRY)
        request.addfinalizer(lambda: [REGISTRY.pop(name) for name in set(REGISTRY) - before])
