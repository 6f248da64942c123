"""Lists of ids and labels, written with commas."""


def split_names(text: str) -> list[str]:
    """Split at the commas that stand outside brackets. The label of a grid's combination may hold others.

    >>> split_names("split, mine[order=(1, 2)],")
    ['split', 'mine[order=(1, 2)]']
    """
    names, depth = [""], 0
    for character in text:
        depth = max(0, depth + (character in "([{") - (character in ")]}"))
        if character == "," and not depth:
            names.append("")
        else:
            names[-1] += character
    return [name.strip() for name in (text.split(",") if depth else names) if name.strip()]
