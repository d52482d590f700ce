"""Does a long job in a process of its own, so that nothing in it can end the caller's."""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import _native
from ._errors import CheckError, InputError, in_keywords, warn
from ._options import as_json
from ._shipping import Shipment, received

# With -P, no file in the working folder can take a module's place.
HOST = [sys.executable, "-P", "-m", "taustar"]
_SECONDS_TO_SAVE = 10
#: A hunt calls a function thousands of times, so only the start of what that prints is shown.
_LINES_SHOWN = 40


def call(job: str, request: Mapping[str, Any], shipment: Shipment) -> Any:
    """Returns the job's result. Ctrl-C stops it, with what it has found saved."""
    with tempfile.TemporaryDirectory() as scratch, subprocess.Popen(
        [*HOST, "job", job],
        env={**os.environ, **shipment.environment(Path(scratch, "methods"))},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
    ) as process:
        try:
            output, errors = process.communicate(as_json(request) + "\n")
        except BaseException:
            process.send_signal(signal.SIGTERM)
            try:
                process.communicate(timeout=_SECONDS_TO_SAVE)
            finally:
                process.kill()
            raise
    for message in _messages(output):
        if "warning" in message:
            warn(in_keywords(message["warning"]))
        elif "bad_input" in message:
            raise InputError(message["bad_input"])
        elif "failed" in message:
            raise CheckError(message["failed"])
        elif "result" in message:
            _show(errors.splitlines())
            return message["result"]
    raise CheckError(f"the job ended with the status {process.returncode}: {errors.strip()}")


def _show(printed: list[str]) -> None:
    for line in printed[:_LINES_SHOWN]:
        print(line)
    if len(printed) > _LINES_SHOWN:
        print(f"[and {len(printed) - _LINES_SHOWN} more lines]")


def _messages(output: str) -> list[dict[str, Any]]:
    """A module that prints when it is imported does so before the job has taken standard output."""
    messages = []
    for line in output.split("\n"):
        try:
            messages.append(json.loads(line))
        except ValueError:
            continue
    return [message for message in messages if isinstance(message, dict)]


def serve(job: str) -> None:
    """The other side of `call`."""
    try:
        methods = received()
    except InputError as error:
        print(json.dumps({"bad_input": str(error)}), file=sys.__stdout__)
    else:
        _native.serve_job(HOST, job, methods)
