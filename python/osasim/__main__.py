"""python -m osasim is the command line, and so is the command that the wheel installs."""

import os
import subprocess
import sys

from ._program import find_program


def main() -> None:
    if os.name == "nt":  # Its exec does not wait.
        sys.exit(subprocess.call([find_program(), *sys.argv[1:]]))
    os.execv(find_program(), ["osasim", *sys.argv[1:]])


if __name__ == "__main__":
    main()
