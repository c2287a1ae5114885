import pytest

from phasedb.names import LISTED, split, split_names


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("ethanol", ("ethanol",)),
        ("ethanol (1) + water (2)", ("ethanol", "water")),
        ("ethanol+water", ("ethanol", "water")),
        ("ethanol / water", ("ethanol", "water")),
        ("2,2,4-trimethylpentane, N,N-dimethylformamide", ("2,2,4-trimethylpentane", "N,N-dimethylformamide")),
        ("2;2;4-trimethylpentane;water;", ("2,2,4-trimethylpentane", "water")),
        ("benzene, ethyl-; (+)-limonene", ("benzene, ethyl-", "(+)-limonene")),
        (" ", ()),
    ],
)
def test_the_surest_separator_parts_a_mixture(text, names):
    assert split_names(text) == names


def test_a_plain_list_keeps_its_names_whole():
    assert split(" ours,, theirs ") == ("ours", "theirs")
    assert split("benzene, ethyl-", LISTED) == ("benzene, ethyl-",)
    assert split("oil (1) + water; ethanol", LISTED) == ("oil (1)", "water", "ethanol")
