"""The command `ruin-exact`: one thin file a subcommand. Arithmetic is imported only once it is needed."""
