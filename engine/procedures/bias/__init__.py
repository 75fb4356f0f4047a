"""The bias of an instrument or a configuration (ISO/TS 21749, 5.3 and 5.5)."""
