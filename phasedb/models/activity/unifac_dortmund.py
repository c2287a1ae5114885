"""Modified UNIFAC (Dortmund): r^(3/4) in the combinatorial part, and interactions a + b T + c T^2."""

from phasedb.models.activity.unifac import UNIFAC, A
from phasedb.models.parameters import Parameter, Scope

B = Parameter("b", Scope.GROUPS, "", "term of the interaction in T", (-100, 100), (0,), linear=True)
C = Parameter("c", Scope.GROUPS, "1/K", "term of the interaction in T^2", (-0.5, 0.5), (0,), linear=True)


class DortmundUNIFAC(UNIFAC):
    reference = "Weidlich and Gmehling (1987)"
    parameters = (A, B, C)
    scheme = table = "unifac-dortmund"
    size_exponent = 0.75
