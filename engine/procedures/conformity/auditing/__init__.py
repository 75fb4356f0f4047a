"""The parts of a gauge check's audit sheet."""
