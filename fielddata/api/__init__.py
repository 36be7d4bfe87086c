"""The library's public functions and classes, which the package exports."""
