"""Builds dist/Guardband, a folder that needs no Python, for the system that this runs on, and tries it."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

import licences

ROOT = Path(__file__).resolve().parent.parent
BUNDLE = ROOT / "dist" / "Guardband"


def packages_of(sources: set[Path]) -> Iterator[Path]:
    for package in metadata.distributions():
        files = [Path(str(file.locate())) for file in package.files or ()]
        if package.name != "guardband" and (
            package.name == "pyinstaller" or not sources.isdisjoint(files)
        ):  # it gives the launcher
            yield next(file.parent for file in files if file.match("*.dist-info/METADATA"))


def others_of(sources: set[Path]) -> Iterator[tuple[str, Path]]:
    """Python's own licence, and on Debian and its kin those of the system's libraries."""
    places = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    yield "Python", next(path for place in places if (path := place / "LICENSE.txt").exists())
    system = [f"*/{path.name}" for path in sources if path.is_relative_to("/lib") or path.is_relative_to("/usr/lib")]
    if system and shutil.which("dpkg"):
        owners = subprocess.run(["dpkg", "--search", *system], capture_output=True, text=True, check=False).stdout
        for name in sorted({line.partition(":")[0] for line in owners.splitlines()}):
            if (path := Path("/usr/share/doc", name, "copyright")).exists():
                yield name, path


def try_out() -> None:
    """From a Cyrillic path, with an empty environment."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "Поверка манометров"
        shutil.copytree(BUNDLE, folder, symlinks=True)
        program = folder / ("guardband-cli.exe" if os.name == "nt" else "guardband")
        environment = {name: os.environ[name] for name in ("SYSTEMROOT", "TEMP") if os.name == "nt"} | {
            "GUARDBAND_HOME": scratch
        }
        examples = sorted(folder.glob("_internal/resources/examples/*"))
        commands: list[list[object]] = [
            ["validate", "--lang", "ru", "--report", "валидация.pdf"],
            *(["run", *examples, "--report", f"отчёт{suffix}"] for suffix in (".pdf", ".docx")),
            ["run", examples[0].with_name("gauge-run.guardband"), "--report", "протокол.xlsx"],
            ["conformity", "протокол.xlsx", "--mpe", "600", "--u", "105"],
        ]
        for words in commands:
            subprocess.run(
                [program, *map(str, words)], cwd=folder, env=environment, stdout=subprocess.DEVNULL, check=True
            )


def main() -> None:
    with tempfile.TemporaryDirectory() as work:
        places = ["--workpath", work, "--distpath", str(BUNDLE.parent), str(ROOT / "packaging" / "guardband.spec")]
        subprocess.run([sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", *places], check=True)
        sources = set(map(Path, Path(work, "guardband", "sources.txt").read_text("utf-8").splitlines()))
    licences.write(BUNDLE / "licences", packages_of(sources), others_of(sources))
    try_out()
    size = sum(path.lstat().st_size for path in BUNDLE.rglob("*"))
    print(f"{BUNDLE}: {size / 1e6:.0f} MB. It passes its validation, and writes and reads its reports.")


if __name__ == "__main__":
    main()
