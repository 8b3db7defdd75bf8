"""Fitted models against measurements that they have not seen, and their standard errors.

Run: python -m tests.benchmarks.fit_predictions   (the first part needs ../shared/data)
"""

import numpy as np

from pvpeak.fitting import fit, fit_datasheet
from pvpeak.models import predict
from pvpeak.models.translation import LAWS
from tests.conftest import SHARED_DATA
from tests.host.fitting import outside_data as data
from tests.host.fitting.synthetic import error_ratios

# Three KC200GT in series at 27.5 °C, as measured in Fathy and Rezk's Table 10.
MEASURED_STRINGS = {(140, 970, 970): 368.84, (500, 930, 700): 318.48}
SWEEPS = 1000


def other_conditions():
    for law in LAWS:
        for name, miss in data.mitsubishi_misses(SHARED_DATA, law).items():
            print(f"{law} {name:32}{miss:+.2%}")


def shaded_strings():
    model = fit_datasheet(**data.KC200GT).panel_model
    for lights, measured in MEASURED_STRINGS.items():
        power = predict(model, temp_cell=27.5, string=lights).key_points.p_mp
        print(f"{lights} W/m²: {power:.1f} W, measured {measured} W, {power / measured - 1:+.1%}")


def explicit_model():
    result = fit(data.RTC_VOLTAGE, data.RTC_CURRENT, "explicit-double", **data.RTC_CONDITIONS)
    print(
        f"Explicit double diode on RTC France: RMSE {result.errors['rmse_current']:.4e} A, at most "
        f"{result.explicit_deviation:.1e} A from the exact model"
    )


def standard_errors():
    for lowest in (0, 13):
        ratios = error_ratios(lowest, SWEEPS)
        within = (f"{name} {np.mean(np.abs(values) < 2):.0%}" for name, values in ratios.items())
        print(f"From {lowest} V, within two standard errors of the truth:", ", ".join(within))


if __name__ == "__main__":
    if SHARED_DATA.is_dir():
        other_conditions()
    shaded_strings()
    explicit_model()
    standard_errors()
