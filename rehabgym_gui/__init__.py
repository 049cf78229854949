"""The RehabGym app. Its public surface is the `rehabgym` command; every module here is private."""

__all__ = ["__version__"]
__version__ = "1.0.0"
