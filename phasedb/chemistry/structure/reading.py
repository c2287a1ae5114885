"""SMILES and InChI through RDKit, which is lenient: it skips what follows a space, and guesses at a cut InChI."""

import re
from collections import Counter
from functools import lru_cache
from itertools import pairwise, product

from rdkit import Chem
from rdkit.Chem import rdinchi

from phasedb.chemistry.structure.matching import matches
from phasedb.errors import UnknownName
from phasedb.records import Compound

MAX_ATOMS = 300  # other than hydrogen
# RDKit lists every way round a ring of rings, and their number doubles with each. A fullerene leaves few.
MAX_RINGS, MAX_CAGE_RINGS = 16, 40
_TOO_LARGE = f"the limit is {MAX_ATOMS} atoms other than hydrogen, and {MAX_RINGS} rings"
_MAX_CHARACTERS = 5000
# From the atom that has the hydrogen to the one that should: imines of aminopyridines, and imidic acids.
_RARE_TAUTOMERS = ("[nH]:c=[NX2]", "[nH]:a:a:c=[NX2]", "[O,S;X2H1]-[#6]=,:[#7X2+0]")
_OTHER_ORDER = {Chem.BondType.SINGLE: Chem.BondType.DOUBLE, Chem.BondType.DOUBLE: Chem.BondType.SINGLE}
_ACIDS = ("[F,Cl,Br,I;H1]", "[O,N;H1;$(*[S,P,N,Cl]=O)]", "[OH1;$(OC=O)]")  # the strongest first
_BASES = ("[NX2+0;$(N=CN)]", "[NX3+0;!$(N[!#6]);!$(N*=[O,S,N])]", "[nX2+0]", "[O-;$(*[#6,S])]")


def refusal(text: str, cause: str) -> UnknownName:
    return UnknownName(f"{text if len(text) <= 80 else text[:77] + '...'!r} is no usable structure: {cause}")


def from_smiles(smiles: str) -> Chem.Mol:
    _check_text(smiles)
    mol = _checked(smiles, Chem.MolFromSmiles(smiles, sanitize=False), "SMILES")
    for atom in matches(mol, "*") if ":" in smiles else ():
        mol.GetAtomWithIdx(*atom).SetAtomMapNum(0)
    Chem.AssignStereochemistry(mol, cleanIt=True)
    return mol


@lru_cache(maxsize=4)  # a new component's is read several times in a row, and no caller changes it
def from_inchi(inchi: str) -> Chem.Mol:
    _check_text(inchi)
    if re.match(r"[^/]*/[^/]*\d{4}", inchi):
        raise refusal(inchi, _TOO_LARGE)
    mol = _checked(inchi, rdinchi.InchiToMol(inchi, False, False)[0], "InChI")
    Chem.AssignStereochemistry(mol, cleanIt=True)
    written = inchi_of(mol)
    if _constitution(written) != _constitution(inchi):
        raise refusal(inchi, "its layers are incomplete, or do not describe one structure")
    usual = _as_salt(_usual_tautomer(mol))
    return usual if usual is not mol and inchi_of(usual) == written else mol


def read(compound: Compound) -> Chem.Mol:
    return from_inchi(compound.inchi) if compound.inchi else from_smiles(compound.smiles or "")


def inchi_of(mol: Chem.Mol) -> str:
    """The standard one, or "" where there is none."""
    return rdinchi.MolToInchi(mol, "")[0]


def formula_of(mol: Chem.Mol) -> str:
    """In Hill's order, with D and T for heavy hydrogen, and other isotopes as in [13C]."""
    atoms = Chem.AddHs(mol).GetAtoms()
    counts = Counter(_symbol(atom) for atom in atoms)
    first = ("C", "H", "D", "T") if "C" in counts else ()
    order = [*(symbol for symbol in first if symbol in counts), *sorted(counts.keys() - first)]
    return "".join(symbol + (str(counts[symbol]) if counts[symbol] > 1 else "") for symbol in order)


def _symbol(atom: Chem.Atom) -> str:
    label = f"[{atom.GetIsotope()}{atom.GetSymbol()}]" if atom.GetIsotope() else atom.GetSymbol()
    return {"[2H]": "D", "[3H]": "T"}.get(label, label)


def _check_text(text: str) -> None:
    if not text:
        raise refusal(text, "it is empty")
    if len(text) > _MAX_CHARACTERS:
        raise refusal(text, f"it is longer than {_MAX_CHARACTERS} characters")
    if odd := re.search(r"[^!-~]", text):
        raise refusal(text, "text follows a space" if odd[0].isspace() else f"it has the character {odd[0]!r}")


def _checked(text: str, mol: Chem.Mol | None, notation: str) -> Chem.Mol:
    """The limits come first, since finding rings is the step that can take long."""
    if mol is None or not mol.GetNumAtoms():
        raise refusal(text, f"it is not valid {notation}")
    rings = mol.GetNumBonds() - mol.GetNumAtoms() + len(Chem.GetMolFrags(mol))
    if mol.GetNumHeavyAtoms() > MAX_ATOMS or rings > (MAX_RINGS if matches(mol, "[!D3]") else MAX_CAGE_RINGS):
        raise refusal(text, _TOO_LARGE)
    if matches(mol, "[#0]") or (notation == "SMILES" and "~" in text):
        raise refusal(text, "it has a wildcard")
    try:
        return Chem.RemoveHs(mol)
    except Chem.AtomValenceException as error:
        atom = mol.GetAtomWithIdx(error.cause.GetAtomIdx())  # type: ignore[attr-defined]
        raise refusal(text, f"atom {atom.GetIdx() + 1}, {atom.GetSymbol()}, exceeds its valence") from None
    except (ValueError, RuntimeError):
        raise refusal(text, "its aromatic atoms form no aromatic ring (pyrrole's nitrogen is [nH])") from None


def _constitution(inchi: str) -> list[str]:
    """The layers before those of stereochemistry, isotopes and fixed hydrogen."""
    return re.split("/[btmsifr]", inchi)[0].split("/")[1:]


def _usual_tautomer(mol: Chem.Mol) -> Chem.Mol:
    """An InChI leaves open where mobile hydrogen is, and its reader makes imidic acids of amides."""
    for smarts in _RARE_TAUTOMERS:
        for path in matches(mol, smarts):
            if path in matches(mol, smarts):
                moved = _with_hydrogen_moved(mol, path[0], path[-1], charge=0)
                for bond in (moved.GetBondBetweenAtoms(*pair) for pair in pairwise(path)):
                    bond.SetBondType(_OTHER_ORDER.get(bond.GetBondType(), bond.GetBondType()))
                    bond.SetStereo(Chem.BondStereo.STEREONONE)
                mol = mol if Chem.SanitizeMol(moved, catchErrors=True) else moved
    return mol


def _as_salt(mol: Chem.Mol) -> Chem.Mol:
    """An InChI writes an ammonium salt as its acid and its base."""
    parts = Chem.GetMolFrags(mol)
    if len(parts) == 1:
        return mol
    part_of = {atom: part for part in parts for atom in part}
    charges = {part: sum(mol.GetAtomWithIdx(i).GetFormalCharge() for i in part) for part in parts}
    acids, bases = ([atom for smarts in kind for (atom,) in matches(mol, smarts)] for kind in (_ACIDS, _BASES))
    for acid, base in product(acids, bases):
        of_acid, of_base = charges[part_of[acid]], charges[part_of[base]]
        if part_of[acid] != part_of[base] and of_acid <= 0 <= of_base and 0 in (of_acid, of_base):
            salt = _with_hydrogen_moved(mol, acid, base, charge=1)
            return mol if Chem.SanitizeMol(salt, catchErrors=True) else _as_salt(salt)
    return mol


def _with_hydrogen_moved(mol: Chem.Mol, donor: int, acceptor: int, charge: int) -> Chem.Mol:
    moved = Chem.Mol(mol)
    for atom, sign in ((moved.GetAtomWithIdx(donor), -1), (moved.GetAtomWithIdx(acceptor), 1)):
        atom.SetNumExplicitHs(atom.GetTotalNumHs() + sign)
        atom.SetNoImplicit(True)
        atom.SetFormalCharge(atom.GetFormalCharge() + sign * charge)
    return moved
