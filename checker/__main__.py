"""python checker FILE..."""

import sys
from pathlib import Path

if not __package__:  # run as a folder: make it a package
    sys.path[0] = str(Path(__file__).resolve().parents[1])

if __name__ == "__main__":
    try:
        from checker.command import main
    except ModuleNotFoundError as error:
        print(f"{error}. The checker needs python-sat: pip install python-sat", file=sys.stderr)
        sys.exit(2)
    sys.exit(main())
