"""Settings in, a study out: the built-in and the imported data sets."""
