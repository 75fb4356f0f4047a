"""Everything that Guardband computes, reads and writes. Nothing here imports Qt."""

VERSION = "0.1.0"
