"""The built-in measured modules, each scaled to 21.7 V and 2.45 A at standard conditions.

The weights are those of measured_module.py. They are fitted to the mPERT data set of the US
National Renewable Energy Laboratory, which measured each module at 18 conditions, from 100 to
1100 W/m² and from 15 to 65 °C. Each comment gives NREL's name for the module.
"""

from pvpeak.sim.plant.panels.measured_module import Weights

MODULES: dict[str, Weights] = {
    "silicon": (  # mSi0166: multi-crystalline silicon
        (2.45, 0.017641, 0.0049184, 0.00088839, -7.076e-07),
        (2.2638, 0.048709, -0.011376, -0.00025955, -0.0003214),
        (21.7, 0.91448, -0.093339, -0.070097, 0.0073582),
        (17.943, 0.42541, -0.30563, -0.073118, 0.0002489),
    ),
    "hit": (  # HIT05662: amorphous on crystalline silicon
        (2.45, -0.0047192, 0.0058324, 0.00079921, 2.1482e-05),
        (2.2822, -0.014878, 0.00072683, 0.00011247, 0.00037703),
        (21.7, 0.89968, -0.0067374, -0.055259, -0.0013601),
        (17.924, 0.18483, -0.16417, -0.058143, -0.0035693),
    ),
    "cdte": (  # CdTe75638: cadmium telluride
        (2.45, 0.13032, 0.0083195, 0.00069722, -0.0006281),
        (2.079, 0.043152, -0.058757, 0.0010268, 8.5079e-05),
        (21.7, 0.6061, -0.1748, -0.051536, 0.011993),
        (15.73, -1.0257, -0.56546, -0.036951, 0.013148),
    ),
    "cigs": (  # CIGS8-001: copper indium gallium selenide
        (2.45, -0.007133, 0.0028045, 0.00058308, 0.00020066),
        (2.0651, -0.022935, -0.067397, 0.0022426, 0.0043311),
        (21.7, 0.97213, -0.32522, -0.074368, 0.0081639),
        (16.663, -0.21704, -0.86828, -0.067394, 0.016114),
    ),
    "amorphous": (  # aSiTriple28324: triple-junction amorphous silicon
        (2.45, 0.18903, -0.0053679, 0.0022395, 6.2946e-05),
        (1.9631, 0.087041, -0.026596, 0.0029689, 0.00033212),
        (21.7, 1.2545, -0.090677, -0.089561, 0.010721),
        (15.461, -0.14109, -0.26271, -0.061053, 0.00779),
    ),
}
