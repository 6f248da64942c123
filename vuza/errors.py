"""The errors that the library raises on purpose."""


class VuzaError(Exception):
    """Base of every error below."""


class InputError(VuzaError, ValueError):
    """A rhythm, option, method name or file is not valid."""


class TooLargeError(InputError):
    """The instance is beyond a stated limit. Raised before anything is allocated."""


class UnavailableError(VuzaError):
    """A package is not installed, or its licence is missing or has expired."""


class LicenseLimitError(VuzaError):
    """The model outgrew what the solver's licence admits."""


class SolverError(VuzaError):
    """A solver stopped without a solution or a proof that there is none."""


class VerificationError(VuzaError):
    """A method reported something that is not what it claims to be."""


class VuzaWarning(UserWarning):
    """Something that a caller should know about an answer, such as how doubtful text was read."""
