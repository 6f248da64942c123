"""The start of the checker, as `python vuza_check FILE...` in a checkout and as the installed command `vuza-check`."""

import sys
from pathlib import Path

_NEEDS_PYTHON_SAT = (
    "The checker needs python-sat, which is the extra 'sat' of vuza. Run: pip install python-sat "
    "(or, in a checkout of vuza: pip install '.[sat]')"
)


def main() -> int:
    try:
        from vuza_check import command
    except ModuleNotFoundError as error:
        print(f"{error}. {_NEEDS_PYTHON_SAT}", file=sys.stderr)
        return 2
    return command.main()


if not __package__:  # run as a folder: make it a package
    sys.path[0] = str(Path(__file__).resolve().parents[1])

if __name__ == "__main__":
    sys.exit(main())
