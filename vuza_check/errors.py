"""The two ways in which a certificate can fail."""


class Unreadable(Exception):
    """The file is not a certificate."""


class Wrong(Exception):
    """Something that the certificate says is false, or something that it must say is missing."""


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise Wrong(otherwise)
