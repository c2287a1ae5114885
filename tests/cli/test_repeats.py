"""No value of an option is dropped."""

import pytest
import typer

from phasedb.cli.app import app
from tests.marks import on_sqlite

pytestmark = on_sqlite
GAMMA = ("calc", "gamma", "ethanol", "water", "-m", "nrtl", "-T", "60C", "-x", "0.5")


def test_every_option_of_one_value_refuses_two(cli, capsys):
    program = typer.main.get_command(app)
    single = [
        (name, option.opts)
        for name, command in program.commands.items()
        for option in command.params
        if option.param_type_name == "option" and not (option.multiple or option.is_flag)
    ]
    assert len(single) > 50
    for name, spellings in single:
        with pytest.raises(SystemExit, match="2"):
            program.main(["--db", cli.location, name, spellings[0], "1", spellings[-1], "2"], "phasedb")
        assert f"{' / '.join(spellings)} takes one value" in capsys.readouterr().err
    assert "--db takes one value" in cli("--db=other.db", "list", "models").err


def test_one_value_may_be_given_twice(cli):
    assert cli.rows(*GAMMA, "--model=nrtl", "--set", "b12=1", "--set", "b12 = 1") == cli.rows(
        *GAMMA, "--set", "b12=1"
    )


@pytest.mark.parametrize(
    ("command", "option", "values"),
    [
        (GAMMA, "--set", ("b12=1", "b12 =2")),
        (("fit", "ethanol-water-101kPa", "-m", "nrtl"), "--bounds", ("b12=0:1", "b12=0:2")),
    ],
)
def test_a_key_takes_one_value(cli, command, option, values):
    assert "b12 is given twice" in cli(*command, option, values[0], option, values[1], code=2).err
