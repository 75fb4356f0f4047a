"""Installs Guardband from this folder for the present user, with no network and no administrator.

python install.py [FOLDER]
"""

import os
import struct
import subprocess
import sys
import venv
from pathlib import Path

KIT = Path(__file__).resolve().parent
WINDOWS = os.name == "nt"
# The paths come through the environment, so that none of their characters needs quoting.
SHORTCUTS = (
    "$ErrorActionPreference = 'Stop'; foreach ($place in 'Desktop', 'Programs') {"
    " $path = Join-Path ([Environment]::GetFolderPath($place)) 'Guardband.lnk';"
    " $link = (New-Object -ComObject WScript.Shell).CreateShortcut($path);"
    " $link.TargetPath = $env:GUARDBAND_PROGRAM; $link.IconLocation = $env:GUARDBAND_ICON; $link.Save() }"
)


def data_folder() -> Path:
    if WINDOWS:
        return Path(os.environ["LOCALAPPDATA"]) / "Programs"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")


def make_shortcut(program: Path, icon: Path) -> None:
    if WINDOWS:
        environment = {**os.environ, "GUARDBAND_PROGRAM": str(program), "GUARDBAND_ICON": str(icon.with_suffix(".ico"))}
        subprocess.run(
            ["powershell", "-NoProfile", "-NonInteractive", "-Command", SHORTCUTS], env=environment, check=True
        )
        return
    entry = data_folder() / "applications" / "guardband.desktop"
    entry.parent.mkdir(parents=True, exist_ok=True)
    lines = [
        "[Desktop Entry]",
        "Type=Application",
        "Name=Guardband",
        f'Exec="{program}" %f',
        f"Icon={icon}",
        "Categories=Science;",
    ]
    entry.write_text("\n".join(lines) + "\n", "utf-8")


def install(target: Path) -> str:
    """Returns why it failed, if it did."""
    requirements = KIT / "requirements.txt"
    wanted = requirements.read_text("utf-8").split()[2]
    if (".".join(map(str, sys.version_info[:2])), struct.calcsize("P")) != (wanted, 8):
        return f"This kit needs 64-bit Python {wanted}, and this is {sys.version}."
    if target.exists() and any(target.iterdir()) and not (target / "guardband-kit").exists():
        return f"{target} holds other files. Name an empty folder."
    venv.create(target, clear=True)
    (target / "guardband-kit").touch()
    venv.create(target, with_pip=True)
    scripts = target / ("Scripts" if WINDOWS else "bin")
    offline = ["--isolated", "install", "--quiet", "--disable-pip-version-check", "--no-index", "--require-hashes"]
    if subprocess.call(
        [scripts / "python", "-m", "pip", *offline, "--find-links", "wheels", "-r", requirements.name], cwd=KIT
    ):
        return "The installation failed; pip has said why above. The kit may be damaged: copy it again."
    if subprocess.call([scripts / "guardband", "validate"], stdout=subprocess.DEVNULL):
        return (
            f"Guardband fails its validation on this computer. For the details, run: {scripts / 'guardband'} validate"
        )
    program = scripts / ("guardband-window.exe" if WINDOWS else "guardband-window")
    try:
        make_shortcut(program, next(target.glob("**/resources/icons/guardband.svg")))
    except (OSError, subprocess.CalledProcessError):
        print("No shortcut could be made.")
    print(f"Guardband is installed and has passed its validation. The program is {program}")
    return ""


if __name__ == "__main__":
    folder = Path(sys.argv[1]).resolve() if sys.argv[1:] else data_folder() / "Guardband-program"
    sys.exit(install(folder) or 0)
