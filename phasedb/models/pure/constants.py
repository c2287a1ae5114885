"""The pure-component constants that phasedb stores, and the chemical families that it tells apart."""

PROPERTIES = {
    "molar_mass_kg_mol": "molar mass",
    "tc_k": "critical temperature",
    "pc_pa": "critical pressure",
    "vc_m3_mol": "critical volume",
    "omega": "acentric factor",
    "tb_k": "normal boiling point",
    "z_rackett": "Rackett compressibility factor",
    "dipole_c_m": "dipole moment",
    "gyration_radius_m": "radius of gyration",
    "eta": "Hayden-O'Connell association parameter",
    "uniquac_r": "UNIQUAC volume",
    "uniquac_q": "UNIQUAC area",
    "v25_m3_mol": "liquid molar volume at 25 C",
    "vb_m3_mol": "liquid molar volume at the normal boiling point",
    "delta25_sqrt_pa": "solubility parameter at 25 C",
}

# A component's family is its one group in the scheme "family".
FAMILIES = (
    "alkane", "alkene", "alkyne", "aromatic", "water", "alcohol", "phenol", "acid", "ketone", "aldehyde",
    "ester", "formate", "ether", "amine", "amide", "nitrile", "nitro", "thiol", "sulfur", "halogenated",
    "carbon dioxide", "inorganic", "ionic", "multifunctional", "other",
)  # fmt: skip

ENVIRONMENTS = "environments"  # the scheme of groups that the learned model reads
CATION = "+"  # the group in it that counts the charges of an organic salt
INORGANIC_SALT = "inorganic salt"  # the one group that such a salt has in it
