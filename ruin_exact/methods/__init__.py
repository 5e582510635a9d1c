"""One algorithm a file: plain functions from laws and balls to balls, each with its error bound."""
