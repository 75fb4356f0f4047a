"""What surrounds every procedure: main window, home page, study list, undo, files and autosave."""
