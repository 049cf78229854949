"""A table that edits the document like a spreadsheet: its layout, its model, its view, and reading what is pasted."""

from rehabgym_gui.ui.setup.sheet.layout import Column, Layout, Look
from rehabgym_gui.ui.setup.sheet.view import Sheet

__all__ = ["Column", "Layout", "Look", "Sheet"]
