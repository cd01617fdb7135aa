"""Prints the man page, made from the program's own help. Usage: man_page.py PROGRAM"""

import re
import subprocess
import sys


def output(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def section(title: str, text: str) -> str:
    """Help is laid out already, so roff must leave it as it is."""
    lines = ["\\&" + line.replace("\\", "\\e").replace("-", "\\-") for line in text.rstrip().splitlines()]
    return "\n".join([f'.SH "{title}"', ".nf", *lines, ".fi"])


def main(program: str) -> None:
    overview = output(program, "--help")
    listed = overview.split("Commands:\n", 1)[1].split("\n\n", 1)[0]
    print(f'.TH MAPSKETCH 1 "" "{output(program, "--version").strip()}"')
    print(".SH NAME\nmapsketch \\- a vector editor where drawing works as it does on paper")
    print(section("DESCRIPTION", overview))
    for name in re.findall(r"^  ([a-z-]+)", listed, re.MULTILINE):
        if name != "help":
            print(section(f"MAPSKETCH {name.upper()}", output(program, name, "--help")))


if __name__ == "__main__":
    main(sys.argv[1])
