"""Live plots on pyqtgraph."""

import os

os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
