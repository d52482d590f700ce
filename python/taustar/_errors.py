"""What can go wrong."""

import re
import sys
import warnings

# A flag, but not a piece of a quoted name or of a path.
_FLAG = re.compile(r"(?<![\w/.-])--([a-z]+(?:-[a-z]+)*)")


def in_keywords(message: str) -> str:
    """The library names an option by its flag; this shows the keyword in its place."""
    message = message.replace("--pairs FILE", "--pairs").replace("--no-header", "header=False")
    return _FLAG.sub(lambda flag: flag[1].replace("-", "_") + "=", message).replace("='", "'")


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Points at the caller's line, however deep in the package this is called."""
    frame = sys._getframe()
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in ("taustar", "contextlib"):
        frame = frame.f_back
        level += 1
    warnings.warn(message, category, stacklevel=level)


class Error(Exception):
    """The base of taustar's exceptions."""


class InputError(Error, ValueError):
    """A graph, a file or an option is not valid, or a method does not apply to it."""

    def __init__(self, message: str) -> None:
        super().__init__(in_keywords(message))


class CheckError(Error, RuntimeError):
    """A check failed, a claim was violated, or a job crashed."""


class Refusal(Exception):
    """Raised by our own wrapper of a user's function. Its message is passed on as it is."""


class ReadWarning(UserWarning):
    """A guess about the input that may change the answer."""
