"""Copy ACE out of the package pycsp3, without importing that: it would start to compile a model."""

import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

if __name__ == "__main__":
    if not (package := find_spec("pycsp3")) or not package.origin:
        sys.exit("ACE comes with the package pycsp3: pip install 'vuza[peers]'")
    shutil.copyfile(max(Path(package.origin).parent.glob("solvers/ace/ACE-*.jar")), "ace.jar")
