from cli.conftest import tctool

__all__ = ["tctool"]
