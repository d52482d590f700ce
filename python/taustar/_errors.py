"""What can go wrong."""

import re

# A flag, but not a piece of a quoted name or of a path.
_FLAG = re.compile(r"(?<![\w/.-])--([a-z]+(?:-[a-z]+)*)")


def in_keywords(message: str) -> str:
    """The library names an option by its flag; this shows the keyword in its place."""
    message = message.replace("--pairs FILE", "--pairs").replace("--no-header", "header=False")
    return _FLAG.sub(lambda flag: flag[1].replace("-", "_") + "=", message).replace("='", "'")


class Error(Exception):
    """The base of taustar's exceptions."""


class InputError(Error, ValueError):
    """A graph, a file or an option is not valid, or a method does not apply to it."""

    def __init__(self, message: str) -> None:
        super().__init__(in_keywords(message))


class CheckError(Error, RuntimeError):
    """A check failed, a claim was violated, or a job crashed."""


class ReadWarning(UserWarning):
    """A guess about the input that may change the answer."""
