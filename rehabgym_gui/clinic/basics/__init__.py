"""What every part of the clinic needs: the error that users see, and safe ways to read and write files."""
