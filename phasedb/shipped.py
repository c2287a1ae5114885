"""Where the project's own data files are."""

from pathlib import Path


def shipped(folder: str) -> Path:
    """migrations/ or seed/: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).parent
    installed = package / "_shipped" / folder
    return installed if installed.is_dir() else package.parent / folder
