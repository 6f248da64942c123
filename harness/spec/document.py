"""YAML to plain lists, mappings and text, within limits and with the line of every value.

No scalar is interpreted here, so YAML 1.1 never turns 010 into 8, 1:30 into 90 or `no` into false, and
no tag builds an object. The schema decides what each piece of text means.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import yaml

from harness.spec.scalars import Bare
from vuza.errors import InputError

MAX_BYTES = 2_000_000
MAX_DEPTH = 20
MAX_VALUES = 500_000  # with every alias expanded
MAX_EXPANDED_TEXT = 10 * MAX_BYTES

Location = tuple[int | str, ...]

_NULLS = {"", "~", "null", "Null", "NULL"}
_STANDARD_TAGS = {f"tag:yaml.org,2002:{t}" for t in ("str", "int", "float", "bool", "null", "seq", "map", "set")}


@dataclass(frozen=True)
class _Node:
    value: "str | list[_Node] | dict[str, _Node] | None"
    line: int
    size: int = 1
    text: int = 0
    height: int = 0


class Document:
    """One YAML document. `data` is its content. Errors name no line if the user never saw the text."""

    def __init__(
        self,
        text: str,
        source: str,
        has_lines: bool = True,
        kind: str = "a spec",
        needs: str = "`methods` and `instances`",
    ) -> None:
        self.source, self._has_lines, self._kind, self._needs = source, has_lines, kind, needs
        self._anchors: dict[str, _Node] = {}
        text = text.replace("\u00a0", " ")  # pasted text has non-breaking spaces, which YAML takes for letters
        try:
            self._root = self._read(yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader)))
        except yaml.MarkedYAMLError as error:
            raise self._syntax_error(error, text) from None
        except yaml.YAMLError as error:
            raise InputError(f"{source}: is not a YAML text file: {str(error).splitlines()[0]}") from None
        self.data = _plain(self._root)

    def error(self, location: Location, cause: str) -> InputError:
        """An error that names the file, the line and the key of a value."""
        node, path = self._root, ""
        for step in location:
            if isinstance(step, int):
                if isinstance(node.value, list) and step < len(node.value):
                    node, path = node.value[step], f"{path}[{step}]"
            else:
                path += f".{step}" if path else step
                if isinstance(node.value, dict):
                    node = node.value.get(step, node)
        return self._at(node.line, f"{path}: {cause}" if path else cause)

    def _at(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.source}, line {line}: {cause}" if self._has_lines else f"{self.source}: {cause}")

    def _read(self, events: Iterator[yaml.Event]) -> _Node:
        root = None
        for event in events:
            if isinstance(event, yaml.DocumentStartEvent):
                node = self._node(next(events), events, depth=0)
                if node.value is not None:
                    if root is not None:
                        raise self._at(node.line, f"a second YAML document; {self._kind} is one")
                    root = node
        if root is None:
            raise InputError(f"{self.source}: is empty; {self._kind} needs {self._needs}")
        return root

    def _node(self, event: Any, events: Iterator[yaml.Event], depth: int) -> _Node:
        line = event.start_mark.line + 1
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._at(line, f"alias *{event.anchor} refers to no finished value before it")
            node = self._anchors[str(event.anchor)]
        elif event.tag not in (None, "!", *_STANDARD_TAGS):
            raise self._at(line, f"the YAML tag {event.tag} is not allowed")
        elif isinstance(event, yaml.ScalarEvent):
            null = not event.style and event.value in _NULLS
            node = _Node(
                None if null else event.value if event.style else Bare(event.value), line, text=len(event.value)
            )
        elif depth < MAX_DEPTH:
            node = self._collection(isinstance(event, yaml.MappingStartEvent), line, events, depth)
        else:
            node = _Node(None, line, height=1)  # too deep: refused below, unread
        if depth + node.height > MAX_DEPTH:
            raise self._at(line, f"nesting is deeper than the limit of {MAX_DEPTH} levels")
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _collection(self, is_mapping: bool, line: int, events: Iterator[yaml.Event], depth: int) -> _Node:
        children: list[_Node] = []
        size, text = 1, 0
        while not isinstance(event := next(events), yaml.CollectionEndEvent):
            children.append(child := self._node(event, events, depth + 1))
            size, text = size + child.size, text + child.text
            if size > MAX_VALUES or text > MAX_EXPANDED_TEXT:
                limits = f"{MAX_VALUES:,} values or {MAX_EXPANDED_TEXT:,} characters"
                raise self._at(line, f"with its aliases expanded, this exceeds the limit of {limits}")
        height = 1 + max((child.height for child in children), default=0)
        return _Node(self._mapping(children) if is_mapping else children, line, size, text, height)

    def _mapping(self, children: list[_Node]) -> dict[str, _Node]:
        own: dict[str, _Node] = {}
        for key, value in zip(children[::2], children[1::2], strict=True):
            if not isinstance(key.value, str):
                raise self._at(key.line, "a key must be plain text")
            name = key.value.strip()
            if name in own:
                raise self._at(key.line, f"duplicate key {name!r}, first on line {own[name].line}")
            own[name] = _Node(value.value, key.line)
        if (merged := own.pop("<<", None)) is not None:
            for base in merged.value if isinstance(merged.value, list) else [merged]:
                if not isinstance(base.value, dict):
                    raise self._at(merged.line, "`<<` merges mappings only")
                own = base.value | own
        return own

    def _syntax_error(self, error: yaml.MarkedYAMLError, text: str) -> InputError:
        lines = text.split("\n")
        number = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
        cause = f"not valid YAML: {error.problem}"
        if error.context_mark and error.context_mark.line != number:
            cause += f" ({error.context} from line {error.context_mark.line + 1})"
        if "\t" in lines[number]:
            cause += "; indent with spaces, not tabs"
        elif "rhythm:" in lines[number]:
            cause += "; put the rhythm in single quotes"
        elif "\\" in lines[number] and '"' in lines[number]:
            cause += "; put a text with backslashes in single quotes"
        return self._at(number + 1, cause)


def _plain(node: _Node) -> Any:
    if isinstance(node.value, list):
        return [_plain(child) for child in node.value]
    if isinstance(node.value, dict):
        return {key: _plain(child) for key, child in node.value.items()}
    return node.value
