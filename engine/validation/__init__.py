"""Computes the built-in worked examples as any study is computed, and compares them with the standards' print."""

from engine.validation.comparing import Finding, passed, validate
from engine.validation.telling import describe, record

__all__ = ["Finding", "describe", "passed", "record", "validate"]
