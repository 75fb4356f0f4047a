"""Builds, on any system, a folder that installs Guardband on a computer with no network."""

import argparse
import hashlib
import platform
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from email import message_from_string
from email.message import Message
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name, parse_wheel_filename

import licences

ROOT = Path(__file__).resolve().parent.parent
# The tags of a system's wheels, and what its environment markers read.
SYSTEMS = {
    "windows": (
        ["win_amd64"],
        {"os_name": "nt", "sys_platform": "win32", "platform_system": "Windows", "platform_machine": "AMD64"},
    ),
    "linux": (
        [*(f"manylinux_2_{glibc}_x86_64" for glibc in range(34, 16, -1)), "manylinux2014_x86_64"],
        {"os_name": "posix", "sys_platform": "linux", "platform_system": "Linux", "platform_machine": "x86_64"},
    ),
}
_SOURCES = ("main.py", "pyproject.toml", "README.md", "engine", "gui", "resources", "docs")


def pip(*words: object) -> None:
    subprocess.run(
        [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", *map(str, words)], check=True
    )


def build_wheel(folder: Path) -> None:
    """From a copy, because setuptools would keep files that are long deleted in the checkout's build/."""
    with tempfile.TemporaryDirectory() as copy:
        for name in _SOURCES:
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, Path(copy) / name)
        pip("wheel", "--no-deps", "--wheel-dir", folder, copy)


def dist_info(wheel: Path) -> zipfile.Path:
    return next(item for item in zipfile.Path(wheel).iterdir() if item.name.endswith(".dist-info"))


def _about(wheel: Path) -> Message:
    return message_from_string((dist_info(wheel) / "METADATA").read_text("utf-8"))


def needs(folder: Path, system: str, python: str) -> Iterator[Requirement]:
    """All that the wheels need there. pip itself would judge their markers by the system that it runs on."""
    markers = {
        **SYSTEMS[system][1],
        "python_version": python,
        "python_full_version": f"{python}.0",
        "platform_python_implementation": "CPython",
        "implementation_name": "cpython",
    }
    wheels = {parse_wheel_filename(wheel.name)[0]: wheel for wheel in folder.glob("*.whl")}
    waiting = [(canonicalize_name("guardband"), "")]
    for name, extra in waiting:
        for need in map(Requirement, _about(wheels[name]).get_all("Requires-Dist", []) if name in wheels else ()):
            if need.marker is None or need.marker.evaluate({**markers, "extra": extra}):
                yield need
                waiting += {(canonicalize_name(need.name), each) for each in ("", *need.extras)} - set(waiting)


def lacking(folder: Path, system: str, python: str) -> list[Requirement]:
    """What is needed there, and is missing from the folder or has the wrong version."""
    versions = dict(parse_wheel_filename(wheel.name)[:2] for wheel in folder.glob("*.whl"))
    return [
        need
        for need in needs(folder, system, python)
        if (version := versions.get(canonicalize_name(need.name))) is None or version not in need.specifier
    ]


def fetch(folder: Path, system: str, python: str) -> None:
    tags, asked = [f"--platform={tag}" for tag in SYSTEMS[system][0]], set[str]()
    while wanted := {f"{need.name}{need.specifier}" for need in lacking(folder, system, python)}:
        if wanted & asked:
            raise SystemExit(f"These cannot be had together: {', '.join(sorted(wanted & asked))}")
        asked |= wanted
        names = {canonicalize_name(Requirement(text).name) for text in wanted}
        for wheel in folder.glob("*.whl"):
            if parse_wheel_filename(wheel.name)[0] in names:
                wheel.unlink()
        every = [text for text in asked if canonicalize_name(Requirement(text).name) in names]
        pip("download", "--no-deps", "--only-binary=:all:", "--python-version", python, *tags, "--dest", folder, *every)


def build(target: Path, system: str, python: str) -> None:
    wheels = target / "wheels"
    wheels.mkdir(parents=True)
    build_wheel(wheels)
    fetch(wheels, system, python)
    files, pins = sorted(wheels.glob("*.whl")), [f"# Python {python}"]
    for wheel in files:
        name, version = parse_wheel_filename(wheel.name)[:2]
        pins.append(f"{name}=={version} --hash=sha256:{hashlib.sha256(wheel.read_bytes()).hexdigest()}")
    (target / "requirements.txt").write_text("\n".join(pins) + "\n", "utf-8")
    licences.write(
        target / "licences", [dist_info(wheel) for wheel in files if not wheel.name.startswith("guardband-")]
    )
    shutil.copy(ROOT / "packaging/kit/install.py", target)
    for file, encoding in (("README.txt", "utf-8-sig"), *[("install.cmd", "ascii")] * (system == "windows")):
        text = (ROOT / "packaging/kit" / file).read_text("utf-8").replace("@PYTHON@", python)
        (target / file).write_text(text, encoding, newline="\r\n" if system == "windows" else "\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--system", choices=list(SYSTEMS), default="windows")
    parser.add_argument(
        "--python", default=".".join(platform.python_version_tuple()[:2]), help="its version there, such as 3.12"
    )
    options = parser.parse_args()
    target = ROOT / "dist" / f"guardband-kit-{options.system}-python{options.python}"
    shutil.rmtree(target, ignore_errors=True)
    build(target, options.system, options.python)
    size = sum(path.stat().st_size for path in target.rglob("*"))
    print(f"{target}: {len(list(target.glob('wheels/*')))} wheels, {size / 1e6:.0f} MB; every dependency is there.")


if __name__ == "__main__":
    main()
