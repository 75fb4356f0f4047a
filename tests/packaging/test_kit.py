"""The kit's reckoning of dependencies. `.ci/wheel` builds and installs a real one."""

import zipfile

import pytest

from tests.support import ROOT, packaging_script


@pytest.fixture
def kit(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "packaging")
    return packaging_script("offline_kit")


def wheel(folder, name, version, *needs):
    with zipfile.ZipFile(folder / f"{name}-{version}-py3-none-any.whl", "w") as archive:
        lines = [
            f"Name: {name}",
            f"Version: {version}",
            "License-Expression: MIT",
            *(f"Requires-Dist: {need}" for need in needs),
        ]
        archive.writestr(f"{name}-{version}.dist-info/METADATA", "\n".join(lines))
        archive.writestr(f"{name}-{version}.dist-info/licenses/terms.txt", f"the terms of {name}")
    return folder / f"{name}-{version}-py3-none-any.whl"


@pytest.mark.parametrize(
    ("system", "python", "missing"),
    [("windows", "3.12", {"only-windows", "stale", "speed"}), ("linux", "3.11", {"only-old", "stale", "speed"})],
)
def test_what_is_lacking_is_judged_for_the_target(kit, tmp_path, system, python, missing):
    wheel(tmp_path, "guardband", "1", "A_B[fast]", "stale>=2", 'tools; extra == "test"')
    wheel(
        tmp_path,
        "a_b",
        "1",
        'only-windows; sys_platform == "win32"',
        'only-old; python_version < "3.12"',
        'speed; extra == "fast"',
    )
    wheel(tmp_path, "stale", "1")
    assert {need.name for need in kit.lacking(tmp_path, system, python)} == missing


def test_licences_are_gathered(kit, tmp_path):
    kit.licences.write(tmp_path / "licences", [kit.dist_info(wheel(tmp_path, "one", "2.0"))])
    assert (tmp_path / "licences/one/licenses/terms.txt").read_text() == "the terms of one"
    assert "one 2.0: MIT" in (tmp_path / "licences/README.txt").read_text()


def test_the_installer_leaves_a_folder_of_other_files_alone(tmp_path, monkeypatch):
    installer = packaging_script("kit/install")
    version = ".".join(map(str, installer.sys.version_info[:2]))
    monkeypatch.setattr(installer, "KIT", tmp_path)
    for wanted, message in (("2.7", "needs 64-bit Python 2.7"), (version, "holds other files")):
        (tmp_path / "requirements.txt").write_text(f"# Python {wanted}\n")
        assert message in installer.install(tmp_path)
    assert (tmp_path / "requirements.txt").exists()
