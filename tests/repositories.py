"""Throwaway git repositories with a plug-in, for the tests and the examples of regression tracking."""

import subprocess
from pathlib import Path

from tests.programs import LINES

PLUGIN = """
import numpy as np

import helper
import vuza


class Mine(vuza.Method):
    def classes(self, rhythm, up_to, log):
        rows = np.concatenate(list(vuza.complement_blocks(rhythm, up_to=up_to, method="fillout", verify=False)))
        yield helper.finish(rows, log) if rhythm.n > 18 else rows


vuza.register("mine", Mine)
"""

_HELPER = """
import time


def finish(rows, log):
    time.sleep({seconds})
    log.record(nodes={nodes})
    return {result}
"""


def helper(seconds=0.01, nodes=1, result="rows"):
    """A sleep stands for the work, as its length does not depend on how busy the machine is."""
    return _HELPER.format(seconds=seconds, nodes=nodes, result=result)


class Repo:
    def __init__(self, path):
        self.path, self.hashes = Path(path), []
        self.path.mkdir(parents=True, exist_ok=True)
        self.git("init", "--initial-branch=main")

    def git(self, *arguments):
        settings = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
        done = subprocess.run(["git", *settings, *arguments], cwd=self.path, check=True, capture_output=True, text=True)
        return done.stdout.strip()

    def commit(self, files=None, subject=None):
        for name, text in (files or {}).items():
            (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            (self.path / name).write_text(text)
        self.git("add", "--all")
        self.git("commit", "--allow-empty", "-m", subject or f"Change {len(self.hashes)}")
        self.hashes.append(self.git("rev-parse", "HEAD"))
        return self.hashes[-1]

    def state(self):
        """All that a command must leave as it is: every file, those of .git too."""
        return {file: file.read_bytes() for file in self.path.rglob("*") if file.is_file()}


def plugin_repo(path, *helpers):
    """One commit for each text of the helper module. The plug-in itself never changes."""
    repo = Repo(path)
    for text in helpers:
        repo.commit({"method.py": PLUGIN, "helper.py": text})
    return repo


_PROGRAM = """
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static volatile long sum;
__attribute__((noinline)) void search(void) {{ for (long i = 0; i < {search}; i++) sum += i; }}
__attribute__((noinline)) void tidy(void) {{ for (long i = 0; i < {tidy}; i++) sum ^= i; }}
__attribute__((noinline)) char *table(void) {{ return memset(malloc({megabytes} << 20), 1, {megabytes} << 20); }}

int main(void) {{
    char *volatile kept = table();
    search();
    tidy();
    FILE *lines = fopen("lines", "r");
    for (int c; (c = getc(lines)) != EOF;) putchar(c);
    return !kept;
}}
"""


def program(search=2_000_000, tidy=1_000_000, megabytes=1, build="cc -O1 -o solve solve.c"):
    """The files of a program in C, which works for a while and then prints the complements of Z72."""
    return {
        "solve.c": _PROGRAM.format(search=search, tidy=tidy, megabytes=megabytes),
        "lines": "".join(f"{line}\n" for line in LINES),
        "solver.yaml": f"name: mine\nbuild: {build}\nrun: ./solve {{n}} {{onsets}}\n",
        ".gitignore": "solve\n",
    }


def repo_of(path, *versions):
    """One commit for each dict of files."""
    repo = Repo(path)
    for files in versions:
        repo.commit(files)
    return repo
