"""One curve, written as many instruments and people would write it."""

import json

import pytest

from tests.host.curves.samples import I, V, assert_points, commas, rows

PLAIN = rows("{v},{i}")
LINES = PLAIN.splitlines(keepends=True)
HEAD, TAIL = "".join(LINES[:9]), "".join(LINES[9:])


def across(label, values, separator=","):
    return separator.join([*filter(None, [label]), *map(str, values.tolist())]) + "\n"


INSTRUMENTS = {
    "source meter buffer, with units in their own columns": "Style,Standard\nAppend Mode,1\n"
    "Count,22\nReading,Unit,Range Digits,Math,Value,Unit,Output,Date,Time,Fractional Seconds\n"
    + rows("{ni},Amp DC,0.1,F,{v},Volt DC,T,05/18/2024,10:11:12,0.{n}"),
    "source meter readings with overflows": "VOLT,CURR,RES,TIME,STAT\n"
    + rows("{v:+.6E},{ni:+.6E},+9.910000E+37,{n}.25,+2.150800E+04"),
    "sweep software with a settings block": "Name,SMU-1\nSource,Voltage\nStart,0\nStop,0.63\n"
    "Limit,0.1 A\n\nItem,Time (s),SMU-1 Voltage (V),SMU-1 Current (A)\n"
    + rows("{n},0.{n},{v},{ni}"),
    "parameter analyser": "SetupTitle, I/V Sweep\nDimension1, 22, 22\nDimension2, 1, 1\n"
    "DataName, V1, I1\n" + rows("DataValue, {v}, {ni}"),
    "solar test system with density and area": "Pixel Area (cm^2),2\nV (V),J (mA/cm^2)\n"
    + rows("{v},{j}"),
    "field tracer": "Report Date,5/18/2024\nPmax,0.017,0.018\nVmpp,0.52,0.53\nImpp,0.032,0.033\n"
    "Voc,0.62,0.63\nIsc,0.035,0.036\n\nIV Measurements:\nVOLTS,AMPS,WATTS\n" + rows("{v},{i},{p}"),
    "measurement file with units far above": "LabVIEW Measurement\t\nSeparator\tTab\n"
    "***End_of_Header***\t\n\t\nChannels\t2\t\nSamples\t22\t22\t\nY_Unit_Label\tVolts\tmA\t\n"
    "X_Dimension\tTime\tTime\t\nX0\t0,0E+0\t0,0E+0\t\nDelta_X\t1,000000\t1,000000\t\n"
    "***End_of_Header***\t\t\t\nX_Value\tVoltage\tCurrent\tComment\n" + commas(rows("\t{v}\t{ma}")),
    "potentiostat with a units row": "EXPLAIN\nTAG\tCV\nVINIT\tPOTEN\t0.0\tF\tInitial E (V)\n"
    "CURVE\tTABLE\n\tPt\tT\tVf\tIm\tVu\tSig\tIERange\n\t#\ts\tV vs. Ref.\tA\tV\tV\t#\n"
    + rows("\t{n}\t{n}.1\t{v}\t{ni}\t0.0\t{v}\t9"),
    "potentiostat with applied and measured voltage": "Potential applied (V);Time (s);"
    "WE(1).Current (A);WE(1).Potential (V)\n" + rows("{v:.1f};{n};{ni};{v}"),
    "potentiostat with a blank line after its header": "Linear Sweep Voltammetry\nInit E (V) = 0\n"
    "Final E (V) = 0.63\nSensitivity (A/V) = 0.01\n\nPotential/V, Current/A\n\n"
    + rows("{nv}, {i}"),
    "plotting program with name, unit and comment rows": "Voltage\tCurrent density\nV\t"
    "mA/cm\\+(2)\ncell one\tlight\n" + rows("{v}\t{j}") + "\nArea: 200 mm2\n",
    "electronic load with set and measured values": "Vset (V),Iset (A),Vmeas (V),Imeas (A)\n"
    + rows("{v:.1f},{i:.2f},{v},{i}"),
    "circuit simulator": "Index   v-sweep         i(vload)\n"
    + "-" * 40
    + "\n"
    + rows("{n}\t{v:e}\t{i:e}\t"),
    "device simulator with spaces in its names": "I-V calculation\n\n      v(V)   jtot(mA/cm2)"
    "   j_rec(mA/cm2)\n\n" + rows("  {v:9.4f}  {j:12.6f}   {j:12.6f}") + "\narea = 2 cm2\n",
    "fortran exponents": "V(V) I(A)\n" + rows("{v:.6E} {i:.6E}").replace("E", "D"),
    "engineering suffixes": "Voltage,Current\n" + rows("{mv}m,{ma}m"),
    "uncertainties beside the values": "U (V);dU (V);I (mA);dI (mA)\n"
    + rows("{v};0.00{n};{ma};0.0{n}"),
    "a model's curve beside the measured one": "V,I_fit (A),I (A)\n" + rows("{v},{i:.2f},{i}"),
    "reference cell and temperature channels": "Ref cell current (mA),T (°C),Current (mA),"
    "Voltage (mV),Irradiance (W/m2)\n" + rows("140.{n},25.{n},{ma},{mv},100{n}"),
    "converter with an output side": "Vout,Iout,Vin,Iin\n" + rows("12.{n},0.00{n},{v},{i}"),
    "charge controller": "Battery Voltage,Battery Current,PV Voltage,Current_PV\n"
    + rows("12.{n},0.00{n},{v},{i}"),
    "a title that is no header": "I-V curve\n" + rows("{v} {i}"),
    "columns described in comments": "# Column 1: time (s)\n# Column 2: current (mA)\n"
    "# Column 3: voltage (V)\n#\n" + rows("{n} {ma} {v}"),
    "header introduced by a word": "% Columns: I(mA) V(V)\n" + rows("{ma} {v}"),
    "header above further comments": "# I [mA], U [V]\n# lamp on, door shut\n" + rows("{ma},{v}"),
    "point count before the data": "V I\n22\n" + rows("{v} {i}"),
    "results beside the header": "Voltage (V),Current (mA),,Voc,0.62,FF,0.78\n" + rows("{v},{ma}"),
}
SKETCHES = {
    "labels on one line": "Starting sweep\n" + rows("Voltage: {v} V, Current: {ma} mA"),
    "labels without spaces": rows("I={ma}mA V={v}V"),
    "labels for a serial plotter": rows("current_mA:{ma},volts:{v}"),
    "labels with units in them": rows("Step: {n}\tCurrent (mA): {ma}\tVoltage (V): {v}"),
    "a line for each value": "Hello!\nMeasuring with INA219 ...\n"
    + rows(
        "Bus Voltage:   {v} V\nShunt Voltage: {ma} mV\nCurrent:       {ma} mA\nPower: {mw} mW\n"
    ),
    "serial monitor times": "10:11:12.000 -> mA,V\n" + rows("10:11:12.{n:03} -> {ma},{v}"),
    "units after the numbers": rows("{ma} mA   {v} V"),
    "units stuck to the numbers": rows("{ma}mA,{mv}mV"),
    "a message between points": "v,i\n" + rows("setting load\n{v},{i}"),
    "start-up noise and a last word": "ets Jun  8 2016 00:22:57\nrst:0x1,boot:0x13\nV,I\n"
    + PLAIN
    + "Done.\n",
    "labels as cells": rows("mA,{ma},V,{v}"),
    "a semicolon to end each line": rows("{v},{i};"),
    "python tuples": rows("({v}, {i})"),
    "json lines": rows('{{"current_ma": {ma}, "voltage": {v}}}'),
    "indented json": json.dumps(
        [{"i": i, "v": v} for v, i in zip(V.tolist(), I.tolist(), strict=True)], indent=2
    ),
}
SPREADSHEETS = {
    "semicolons and decimal commas": "Spannung [V];Stromstärke [mA]\n" + commas(rows("{v};{ma}")),
    "quoted decimal commas": "Tensão (V),Corrente (mA)\n"
    + commas(rows('"{v}"|"{ma}"')).replace("|", ","),
    "spaces and decimal commas": "U/V I/mA\n" + commas(rows("{v} {ma}")),
    "comma and space between decimal commas": commas(rows("{v}| {i}")).replace("|", ","),
    "thousands separators": "V (mV),I (µA)\n" + rows('{mv},"{ua:,}"'),
    "european thousands separators": "V (mV);I (µA)\n"
    + commas(rows("{mv};{ua:_}")).replace("_", "."),
    "spaces as thousands separators": "U (mV);I (µA)\n"
    + commas(rows("{mv};{ua:_}")).replace("_", "\u202f"),
    "a line break in each heading": '"Current\n(mA)","Voltage\n(V)"\n' + rows("{ma},{v}"),
    "each line in one quoted cell": '"I (mA),U (V)"\n' + rows('"{ma},{v}"'),
    "an empty margin": ",,,\n,My cell,,\n,,,\n,I (mA),,U (V)\n" + rows(",{ma},,{v}") + ",,,\n",
    "a units row in brackets": "Current,Voltage\n[mA],[mV]\n" + rows("{ma},{mv}"),
    "a footer of statistics": "Point,Voltage,Current\n"
    + rows("{n},{v},{i}")
    + "Mean,0.31,0.02\nMax,0.63,0.035\n",
    "a footer with a header": f"V,I\n{PLAIN}\nVoc,Isc\n0.62,0.035\n",
    "a footer of bare results": f"V,I\n{PLAIN}Maximum power point\n0.52,0.033\n",
    "bare results above": f"0.62,0.035\nThe data follow\n{PLAIN}",
    "an index column with no name": ",current_ma,voltage_v\n" + rows("{n},{ma},{v}"),
    "an unnamed index and an empty last column": ",V,mA,Comment\n" + rows("{n},{v},{ma},"),
    "a header that is one name short": "I (mA),U (V)\n" + rows("{ma},{v},25.{n}"),
    "extremes below the header": "n,U (V),I (mA)\nMax,0.63,35\n" + rows("{n},{v},{ma}"),
    "settings as bare numbers": "25,1000,0.5\n" + PLAIN,
    "units alone, below a note": "Start time,morning\nmA,V\n" + rows("{ma},{v}"),
    "row names with no heading": '"mA" "volts"\n'
    + "".join(f'"{n}" {line}' for n, line in enumerate(rows("{ma} {v}").splitlines(True), 1)),
    "numbers for names": f"0,1\n{PLAIN}",
    "a notes column": "V,I,Notes\n" + HEAD + TAIL.replace("\n", ',"cloud, 2 s"\n', 1),
    "a comment in the middle": f"V,I\n{HEAD}# paused, 5 s\n\n{TAIL}",
    "a comment after a point": "V,I\n" + HEAD + TAIL.replace("\n", " # knee\n", 1),
    "tabs that line the columns up": "Current (mA)\t\tVoltage (V)\n"
    + rows("{ma}\t\t{v}", V[:9], I[:9])
    + rows("{ma}\t{v}", V[9:], I[9:]),
    "tabs and spaces mixed": "V I\n" + HEAD.replace(",", "\t") + TAIL.replace(",", "  "),
    "a markdown table": "| I (mA) | V (V) |\n|---|---|\n" + rows("| {ma} | {v} |"),
    "names with spaces between spaces": "Time (s) Current density (mA/cm2) Voltage (V)\n"
    + rows("{n} {j} {v}")
    + "# active area 2 cm^2\n",
    "date and time between spaces": "timestamp current_mA voltage_V\n"
    + rows("2024-05-18 10:11:{n:02} {ma} {v}"),
    "typographic minus signs": "V,I\n" + rows("{v},{ni}").replace("-", "−"),
    "no header, with a power column": rows("{n},{v},{i},{mw}"),
    "rows for quantities": across("Current (mA)", I * 1e3) + across("Voltage (V)", V),
    "rows for quantities, under a title": "Cell 7\n"
    + across("U;V", V, ";")
    + across("I;mA", I * 1e3, ";"),
    "rows with no names": across("", V, "\t") + across("", I, "\t"),
}
LAYOUTS = INSTRUMENTS | SKETCHES | SPREADSHEETS


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_is_read_to_the_same_points_with_no_warning(read, layout):
    curve = read(LAYOUTS[layout])
    assert_points(curve)
    assert curve.warnings == ()


@pytest.mark.parametrize(
    ("current", "voltage", "encoding"),
    [
        ("Courant (mA)", "Tension (V)", "cp1252"),
        ("Intensité / mA", "Tension / V", "mac_roman"),
        ("Intensidad [mA]", "Voltaje [V]", "cp850"),
        ("Stroom in mA", "Spanning in V", "utf-8"),
        ("Ström (mA)", "Spänning (V)", "cp1252"),
        ("Prąd [mA]", "Napięcie [V]", "cp1250"),
        ("Akım (mA)", "Gerilim (V)", "cp1254"),
        ("Ток, мА", "Напряжение, В", "cp1251"),
        ("I, мА", "U, В", "utf-8"),
        ("I, мА", "U, В", "cp1251"),
        ("电流(mA)", "电压(V)", "gbk"),
        ("电流（毫安）", "电压（伏）", "utf-8"),
        ("電流[mA]", "電圧[V]", "cp932"),
        ("전류(mA)", "전압(V)", "cp949"),
        ("CURRENT_MA", "VOLTAGE_V", "utf-16-le"),
        ("panelCurrentmA", "panelVoltage", "utf-16-be"),
        ("milliamps", "volts", "utf-32"),
        ("Ipv_mA_avg", "Vpv", "utf-8-sig"),
    ],
)
def test_headings_are_understood_in_other_languages_and_encodings(read, current, voltage, encoding):
    curve = read((f"{current};{voltage}\n" + rows("{ma};{v}")).encode(encoding))
    assert_points(curve)
    assert curve.warnings == ()


@pytest.mark.parametrize(
    "heading",
    [
        "J (mA/cm²)", "J [mA cm-2]", "J (mA·cm⁻²)", "j/mA.cm^-2", "J_mA_cm2", "J (mA/sq.cm)",
        "J (mA/cmÂ²)", "J (mA/cm?)", "J (mAcm-2)", "J (mA/cm$^2$)", "mA per cm2", "J, мА/см2",
    ],
)  # fmt: skip
def test_a_density_is_known_in_any_spelling(read, heading):
    assert_points(read(f"V;{heading}\n" + rows("{v};{j}"), area_cm2=2))


@pytest.mark.parametrize(
    "statement",
    [
        "Area: 2 cm2", "# area = 0.0002 [m^2]", "Cell area (mm²);200", "Fläche;2,0;cm²",
        "Area;[cm2];2", "Name;Area (cm2);Operator\nA1;2;me", "CellArea=2cm2",
        "Reference cell area: 4 cm2\nMask area: 2 cm2", "area: 2 cm2, length: 14 mm",
        "Area (cm2): 2.0   Temp: 25", "Cell area(cm^2);[2.0, 2.0]", "Area (µm²);2e8",
    ],
)  # fmt: skip
def test_the_area_is_found_wherever_the_file_states_it(read, statement):
    curve = read(f"{statement}\n\nV;J (mA/cm2)\n" + rows("{v};{j}"))
    assert_points(curve)
    assert curve.warnings == ()
