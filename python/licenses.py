"""Writes LICENSE-THIRD-PARTY: the licences of all that the wheel and the command link or embed.

With --check, it fails if that file is out of date.
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

PROJECT = Path(__file__).resolve().parent.parent
FILE = PROJECT / "LICENSE-THIRD-PARTY"
# Those for which wheels are built.
PLATFORMS = ["x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu", "aarch64-apple-darwin"]
LICENSE_NAME = re.compile(r"(un)?licen[cs]e|copying|copyright|notice|third.party", re.IGNORECASE)
NOT_SHIPPED = {"test", "tests", "examples", "benches", "docs", "programs", "contrib", "highspy-extras"}
SOURCE_ENDINGS = {".rs", ".py", ".c", ".h", ".toml", ".yml"}
RULE = "=" * 100


def cargo(*arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments, "--locked"], cwd=PROJECT, text=True)


def linked_packages() -> list[dict[str, Any]]:
    targets = [f"--target={platform}" for platform in PLATFORMS]
    tree = cargo("tree", "--package=taustar-python", "--edges=normal,no-proc-macro", "--prefix=none", *targets)
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    packages = json.loads(cargo("metadata", "--format-version=1"))["packages"]
    return [each for each in packages if each["source"] and (each["name"], f"v{each['version']}") in linked]


def license_files(folder: Path) -> list[Path]:
    """Also those in its subfolders, where a crate keeps the library or the font that it wraps."""
    return [
        file
        for file in sorted(folder.rglob("*"))
        if file.is_file()
        and LICENSE_NAME.search(file.name)
        and file.suffix not in SOURCE_ENDINGS
        and not NOT_SHIPPED & set(file.relative_to(folder).parts)
    ]


def notices() -> str:
    listed = []
    # Many crates have the same text but for its spacing, and it is given once.
    texts: dict[str, str] = {}
    owners = defaultdict(list)
    for package in linked_packages():
        name = f"{package['name']} {package['version']}"
        listed.append(f"{name}: {package['license'] or 'see below'} ({package['repository'] or 'no repository named'})")
        folder = Path(package["manifest_path"]).parent
        files = license_files(folder)
        if not files:
            listed[-1] += f", by {', '.join(package['authors']) or 'its authors'}; it comes with no licence file"
        # Where a crate offers the choice, we take it under the MIT licence.
        if "AND" not in (package["license"] or "") and any("MIT" in file.name.upper() for file in files):
            files = [file for file in files if file.parent != folder or "APACHE" not in file.name.upper()]
        for file in files:
            text = file.read_text(encoding="utf-8", errors="replace").strip()
            words = " ".join(text.split())
            texts.setdefault(words, text)
            owners[words].append(f"{name}, {file.relative_to(folder)}")
    head = "taustar's wheel and command hold the following works. Their licences and notices come after the list."
    sections = ["\n".join([RULE, *owners[words], RULE, "", text]) for words, text in texts.items()]
    return "\n\n".join([head, "\n".join(listed), *sections]) + "\n"


if __name__ == "__main__":
    if sys.argv[1:] != ["--check"]:
        FILE.write_text(notices(), encoding="utf-8")
    elif FILE.read_text(encoding="utf-8") != notices():
        sys.exit(f"{FILE.name} is out of date: run python3 python/licenses.py")
