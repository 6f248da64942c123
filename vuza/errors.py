"""The errors that the library raises on purpose."""


class VuzaError(Exception):
    """The base class of every error that vuza raises on purpose.

    Examples
    --------
    >>> import vuza
    >>> try:
    ...     vuza.count([0, 2], 4, method="magic")
    ... except vuza.VuzaError as error:
    ...     print(error)
    unknown method 'magic'; ...
    """


class InputError(VuzaError, ValueError):
    """The error for a rhythm, option, method name or file that is not valid. It is also a `ValueError`.

    Examples
    --------
    >>> import vuza
    >>> vuza.Rhythm(4, [0, 4])
    Traceback (most recent call last):
    vuza.errors.InputError: onsets 0 and 4 collide: both are 0 modulo 4
    """


class TooLargeError(InputError):
    """The instance is beyond a stated limit. Raised before anything is allocated."""


class UnavailableError(VuzaError):
    """The error for a package or a program that is not installed, or whose licence is missing or has expired.

    Examples
    --------
    >>> import vuza
    >>> try:
    ...     found = vuza.count([0, 2], 4, method="csa-gurobi")
    ... except vuza.UnavailableError:
    ...     found = vuza.count([0, 2], 4)
    >>> found
    1
    """


class LicenseLimitError(VuzaError):
    """The model outgrew what the solver's licence admits."""


class SolverError(VuzaError):
    """A solver stopped without a solution or a proof that there is none."""


class VerificationError(VuzaError):
    """A method reported something that is not what it claims to be."""


class VuzaWarning(UserWarning):
    """The warning for something that a caller should know about an answer, such as how doubtful text was read.

    Examples
    --------
    >>> import warnings, vuza
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     rhythm = vuza.as_rhythm([0, 6], 4)
    >>> caught[0].message
    VuzaWarning('onsets reduced modulo 4: 6 -> 2')
    """
