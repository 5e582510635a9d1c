"""Reading users' files and text, and writing tables and plots."""
