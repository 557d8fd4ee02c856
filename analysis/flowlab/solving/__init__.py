"""Instances, schedules and algorithms: the part of the package that needs the compiled module."""
