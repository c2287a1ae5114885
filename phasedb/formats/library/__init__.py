"""Records from the data that the packages chemicals and thermo ship."""

from phasedb.formats.library.description import describe
from phasedb.formats.library.lookup import identify
from phasedb.formats.library.standard import standard_contents

__all__ = ["describe", "identify", "standard_contents"]
