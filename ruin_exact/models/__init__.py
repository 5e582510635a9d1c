"""The public models: they check arguments, choose a method and call the driver."""
