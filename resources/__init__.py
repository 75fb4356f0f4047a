"""Files that ship with the program: examples, MPE presets and icons."""

from pathlib import Path

FOLDER = Path(__file__).parent
