"""Models of where and when fires start."""
