"""The command line."""

from discrim_cli.cli.command import main

__all__ = ["main"]
