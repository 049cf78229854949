"""The screens. They draw the document, and send it undoable edits."""
