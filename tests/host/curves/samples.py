"""Small curves of known shape, and ways to write them down."""

import numpy as np
import openpyxl


def diode(voltage, i_sc=0.035, v_oc=0.62):
    """An ideal diode with a leak, to seven decimals."""
    slope = v_oc / 18
    current = i_sc * (1 - 0.02 * voltage / v_oc - 0.98 * np.expm1(voltage / slope) / np.expm1(18))
    return current.round(7)


V = np.linspace(0, 0.63, 22).round(4)
I = diode(V)  # noqa: E741


def rows(template, voltage=V, current=I):
    """A line for each point. `template` may use n, v, mv, i, ma, ua, j (of 2 cm²), p and mw."""
    lines = []
    for n, (v, i) in enumerate(zip(voltage.tolist(), current.tolist(), strict=True)):
        values = {"v": v, "mv": v * 1e3, "i": i, "ma": i * 1e3, "ua": i * 1e6, "j": i * 500}
        values |= {"p": v * i, "mw": v * i * 1e3, "nv": -v, "ni": -i, "nma": -i * 1e3}
        lines.append(template.format(n=n, **{key: round(x, 9) for key, x in values.items()}))
    return "".join(f"{line}\n" for line in lines)


def commas(text):
    return text.replace(".", ",")


def save_workbook(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, content in sheets.items():
        sheet = book.create_sheet(title)
        for row in content:
            sheet.append(row)
    book.save(path)
    return path


def assert_points(curve, voltage=V, current=I):
    np.testing.assert_allclose(curve.voltage, voltage, rtol=1e-6, atol=1e-12)
    np.testing.assert_allclose(curve.current, current, rtol=1e-6, atol=1e-12)


HEADER = "Voltage (V),Current (A)\n"
DIM = diode(V, i_sc=0.02)
DARK = (I - diode(V[:1]) + 1e-9).round(10)


def table(voltage, current):
    return HEADER + rows("{v},{i}", np.asarray(voltage), np.asarray(current))
