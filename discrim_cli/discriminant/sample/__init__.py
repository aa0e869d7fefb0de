"""From a command's names to its cases, and from those to its groups and their moments."""
