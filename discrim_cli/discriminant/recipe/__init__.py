"""From an analysis's subcommands to the recipe by which the engine learns a model."""
