"""Nested experiments (ISO/TS 21749, 5.2 and 5.4). Bare clause numbers are that standard's."""
