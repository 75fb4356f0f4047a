"""The laboratory's details, which are kept in the user's own folder for every report."""

import getpass
import io
from contextlib import suppress
from pathlib import Path

from engine.files import disk
from engine.frozen import frozen
from engine.i18n import _
from engine.problems import FileError
from resources import own_folder


@frozen
class Laboratory:
    name: str = ""
    address: str = ""
    accreditation: str = ""
    logo: bytes = b""  # a PNG
    operator: str = ""  # who works at this computer
    language: str = ""  # in which new reports open; empty for the window's


def load_laboratory() -> Laboratory:
    import msgspec  # not needed to show the home page

    path = own_folder() / "laboratory.json"
    try:
        return msgspec.json.decode(disk.read_bytes(path), type=Laboratory) if disk.is_file(path) else Laboratory()
    except msgspec.DecodeError as error:
        raise FileError(
            _("The laboratory's details in {path} are damaged. Enter them again.").format(path=path)
        ) from error


def save_laboratory(laboratory: Laboratory) -> None:
    import msgspec

    disk.make_folder(own_folder())
    disk.write_bytes(own_folder() / "laboratory.json", msgspec.json.encode(laboratory))


def read_logo(path: Path) -> bytes:
    """Any usual picture, as a PNG of modest size."""
    from PIL import Image

    content, logo = disk.read_bytes(path), io.BytesIO()
    try:
        picture = Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "BMP", "GIF")).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise FileError(_("“{name}” is not a PNG, JPEG, BMP or GIF picture.").format(name=path.name)) from error
    picture.thumbnail((900, 450))
    picture.save(logo, "PNG")
    return logo.getvalue()


def operator() -> str:
    """The name that was entered, or else that of the system's account."""
    with suppress(FileError):
        if name := load_laboratory().operator:
            return name
    with suppress(OSError, KeyError, ImportError):
        return getpass.getuser()
    return ""
