"""Keeping home folders, the user's name and the values of variables out of all that may be published."""

import getpass
import glob
import os
import re
import zlib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

_SECRET_NAME = re.compile(r"KEY|TOKEN|SECRET|PASS|LICEN[CS]E|CREDENTIAL|AUTH", re.IGNORECASE)
_TELLS_NOTHING = re.compile(r".{0,2}|[-+.\d]{1,5}|true|false|yes|off", re.IGNORECASE | re.DOTALL)
_NOBODYS_NAME = {"root", "user", "admin", "runner", "ubuntu", "nobody", "test", "vuza"}
_ANY_HOME = re.compile(r"(?<![\w.~-])/(?:home|Users)/[^/\s'\":;,()<>\\]+")
_ASSIGNMENT = re.compile(r"""(?<![\w./-])([A-Za-z_]\w*)=("[^"]*"|'[^']*'|[^\s'";&|]+)""")


class Mask:
    """Replaces private text by stand-ins, such as `~`, `<user>` and `<LICENCE_KEY>`.

    >>> Mask({"LICENCE_KEY": "abc", "THREADS": "1"}).hide("line 1: abc is no key")
    'line 1: <LICENCE_KEY> is no key'
    """

    def __init__(self, variables: Mapping[str, str] = {}) -> None:
        """The values of these variables are hidden, and those of the environment's whose names suggest a secret."""
        secrets = {name: value for name, value in os.environ.items() if _SECRET_NAME.search(name)} | dict(variables)
        self._stand_ins = {value: f"<{name}>" for name, value in secrets.items() if not _TELLS_NOTHING.fullmatch(value)}
        self._stand_ins |= _of_the_user()
        longest_first = sorted(self._stand_ins, key=len, reverse=True)
        self._private = re.compile("|".join(map(_as_a_whole, longest_first)) or "(?!)")

    def hide(self, text: str) -> str:
        text = self._private.sub(lambda found: self._stand_ins[found[0]], text)
        return _ANY_HOME.sub(lambda found: _stand_in_for_home(found[0]), text)

    def hide_bytes(self, content: bytes) -> bytes:
        return os.fsencode(self.hide(os.fsdecode(content)))

    def hide_within(self, value: Any) -> Any:
        """The value of a JSON document, with each of its texts masked."""
        if isinstance(value, dict):
            return {key: self.hide_within(item) for key, item in value.items()}
        if isinstance(value, list):
            return list(map(self.hide_within, value))
        return self.hide(value) if isinstance(value, str) else value

    def reveal(self, text: str) -> str:
        """Undo `hide` for a path, on the same account and with the same variables."""
        others = glob.glob("/home/*") + glob.glob("/Users/*") if "<home " in text else []
        for private, stand_in in (self._stand_ins | {home: _stand_in_for_home(home) for home in others}).items():
            if stand_in == "~":
                text = re.sub(r'(?<![^\s"=:])~(?![^/"])', private.replace("\\", r"\\"), text)
            else:
                text = text.replace(stand_in, private)
        return text


def without_home(text: str) -> str:
    """Mask only the paths in a text, such as the value of an option. Its other words are the user's own choice."""
    mask = Mask()
    return re.sub(r"""[^\s"'=,\[]*/[^\s"',\]]*""", lambda path: mask.hide(path[0]), text)


def assignments_in(command: str) -> dict[str, str]:
    """The variables that a command sets.

    >>> assignments_in("env KEY=abc sh -c 'MODE=\\"a b\\" ./solve --depth=3'")
    {'KEY': 'abc', 'MODE': 'a b'}
    """
    return {name: value.strip("'\"") for name, value in _ASSIGNMENT.findall(command)}


def without_values(command: str) -> str:
    """The command, in which each variable that it sets has a stand-in for its value."""
    return _ASSIGNMENT.sub(r"\1=<\1>", command)


def _of_the_user() -> dict[str, str]:
    home = os.path.expanduser("~").rstrip("/")
    names = {os.path.basename(home)} if os.path.dirname(home) != "/" and _ANY_HOME.fullmatch(home) else set()
    with suppress(OSError, KeyError):
        names.add(getpass.getuser())
    found = {name: "<user>" for name in names - _NOBODYS_NAME if len(name) > 2}
    return found | {place: "~" for place in (home, os.path.realpath(home or "/")) if place.strip("/")}


def _as_a_whole(private: str) -> str:
    """A pattern for the text where it is no part of a longer word. A long text is unmistakable anywhere."""
    if private.startswith("/"):
        return rf"(?<![\w.~-]){re.escape(private)}(?![\w-])"
    return re.escape(private) if len(private) >= 10 else rf"(?<![A-Za-z0-9]){re.escape(private)}(?![A-Za-z0-9])"


def _stand_in_for_home(home: str) -> str:
    return f"<home {zlib.crc32(os.fsencode(home)) % 4096:03x}>"
