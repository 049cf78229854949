"""The charts, on pyqtgraph."""
