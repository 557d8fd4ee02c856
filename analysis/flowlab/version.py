"""The one version number: CMake and both pyproject.toml read it here."""

__version__ = "1.2.1"
