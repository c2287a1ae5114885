"""Table 1 of Shimoyama et al. (2007)."""

import numpy as np

from tests.support import constants

# v25 and vb in cm3/mol, delta25 in (J/cm3)^0.5, tb in C, and A, B, C of ln(p/kPa) = A + B/(T + C)
TABLE_1 = {
    "hexane": (131.4, 140.6, 14.90, 68.75, 13.80430, -2691.08, -48.94),
    "octane": (163.6, 185.0, 15.45, 125.65, 13.92764, -3120.29, -63.63),
    "benzene": (90.4, 96.0, 18.80, 80.05, 13.88586, -2788.51, -52.36),
    "toluene": (104.9, 118.2, 18.69, 110.65, 13.99870, -3096.52, -53.67),
    "cyclohexane": (112.6, 118.2, 16.51, 80.65, 13.73774, -2766.63, -50.50),
}


def table_1(names):
    v25, vb, delta25, tb = np.array([TABLE_1[name][:4] for name in names]).T
    return constants(v25_m3_mol=v25 * 1e-6, vb_m3_mol=vb * 1e-6, delta25_sqrt_pa=delta25 * 1e3, tb_k=tb + 273.15)
