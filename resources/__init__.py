"""Files that ship with the program: examples, MPE presets, expected values, fonts, icons and translations."""

from pathlib import Path

FOLDER = Path(__file__).parent
MANUAL = FOLDER.parent / "docs"
