"""The doubts and notes of a gauge check."""
