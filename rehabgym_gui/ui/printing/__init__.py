"""Pages for a printer or a PDF, whatever is on them."""
