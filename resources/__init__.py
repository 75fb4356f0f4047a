"""Files that ship with the program: examples, MPE presets and icons."""

from pathlib import Path

FOLDER = Path(__file__).parent
# A wheel or a bundle carries the pages of docs/ inside this package.
MANUAL = FOLDER / "manual" if (FOLDER / "manual").is_dir() else FOLDER.parent / "docs"
