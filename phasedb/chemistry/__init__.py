"""Records from the data that the packages chemicals and thermo ship."""

from phasedb.chemistry.description import describe
from phasedb.chemistry.lookup import identify
from phasedb.chemistry.standard import standard_contents

__all__ = ["describe", "identify", "standard_contents"]
