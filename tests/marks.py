"""Marks for tests that take a database, but need only one engine."""

import pytest

on_sqlite = pytest.mark.parametrize("engine", ["sqlite"])
on_postgres = pytest.mark.parametrize("engine", ["postgresql"])
