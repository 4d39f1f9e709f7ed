"""The built-in and imported data sets, and the settings that turn one into a study."""
