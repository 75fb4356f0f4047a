from tests.engine_without_qt import forbidden_imports


def test_the_check_sees_an_import_inside_a_function():
    source = "import numpy\ndef f():\n    from PySide6.QtCore import Qt\n    import gui.theme\n"
    assert list(forbidden_imports(source)) == ["PySide6.QtCore", "gui.theme"]
