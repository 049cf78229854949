import sys

from rehabgym_gui.cli import main

if __name__ == "__main__":
    sys.exit(main())
