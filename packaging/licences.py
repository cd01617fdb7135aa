"""Prints the licences of mapsketch and of every crate that is built into it. Usage: licences.py TARGET"""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

# Fonts and other data bring licences of their own, which lie deeper in a crate than its own do.
LICENCE_FILE = re.compile(r"(un)?licen[cs]e|copying|copyright|notice|ofl|ufl|.*-license|hack-regular\.txt", re.IGNORECASE)


def built_in(target: str) -> list[dict[str, Any]]:
    """mapsketch, and the packages that it depends on other than for tests."""
    command = ["cargo", "metadata", "--locked", "--format-version", "1", "--filter-platform", target]
    metadata = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    nodes = {node["id"]: node for node in metadata["resolve"]["nodes"]}
    reached: set[str] = set()
    waiting = [metadata["resolve"]["root"]]
    while waiting:
        if (package := waiting.pop()) not in reached:
            reached.add(package)
            waiting += [dep["pkg"] for dep in nodes[package]["deps"] if any(kind["kind"] is None for kind in dep["dep_kinds"])]
    packages = [package for package in metadata["packages"] if package["id"] in reached]
    return sorted(packages, key=lambda package: (package["source"] is not None, package["name"]))


def licence_texts(package: dict[str, Any]) -> list[str]:
    folder = Path(package["manifest_path"]).parent
    files = folder.rglob("*") if package["source"] else folder.iterdir()
    named = [file for file in files if file.is_file() and file.suffix != ".rs" and LICENCE_FILE.match(file.name)]
    return [file.read_text(errors="replace").strip() for file in sorted(named)]


def main(target: str) -> None:
    users: dict[str, list[str]] = {}
    print("mapsketch, and what is built into it\n")
    for package in built_in(target):
        authors = "".join(f"; {author}" for author in package["authors"])
        print(f"{package['name']} {package['version']}: {package['license']}{authors}")
        for text in licence_texts(package):
            users.setdefault(text, []).append(package["name"])
    for text, names in users.items():
        print(f"\n{'=' * 80}\n{', '.join(dict.fromkeys(names))}\n\n{text}")


if __name__ == "__main__":
    main(sys.argv[1])
