"""The source of the schematics beside this file. Redraw them: python boards/draw_schematics.py"""

from itertools import pairwise
from pathlib import Path

import schemdraw
import schemdraw.elements as elm

RAIL_Y = 7.0


def wire(d, *points):
    for start, end in pairwise(points):
        d += elm.Line().endpoints(start, end)


def part(d, element, start, end, label, side="top"):
    d += element.endpoints(start, end).label(label, loc=side)


def dots(d, *points):
    for point in points:
        d += elm.Dot().at(point)


def tag(d, name, point, direction="left"):
    """Draw a named net: tags with the same name are joined."""
    angle = {"left": 180, "right": 0}[direction]
    d += elm.Tag(width=0.7 + 0.19 * len(name)).at(point).theta(angle).label(name)


def chip(d, name, corner, size, **sides):
    """Draw a box. Each side maps pin names to distances along it. Returns the pins' ends."""
    (x, y), (width, height) = corner, size
    d += elm.Rect((0, 0), size).at(corner).right().fill("#f4f4f4")
    d += elm.Label().at((x + width / 2, y + height + 0.35)).label(name)
    ends = {}
    for side, pins in sides.items():
        for pin, along in pins.items():
            edge, (dx, dy), align = {
                "left": ((x, y + along), (-1, 0), "left"),
                "right": ((x + width, y + along), (1, 0), "right"),
                "bottom": ((x + along, y), (0, -1), "center"),
            }[side]
            ends[pin] = (edge[0] + dx / 2, edge[1] + dy / 2)
            wire(d, edge, ends[pin])
            inside = (edge[0] - dx * 0.15 - 0.1, edge[1] - dy * 0.35 - 0.1)
            d += elm.Label().at(inside).right().label(pin, halign=align, fontsize=10, ofst=0)
    return ends


def sensor(d, name, x):
    """Draw an INA219 breakout in the positive rail. Returns the rail's two ends."""
    pins = chip(
        d,
        name,
        (x, RAIL_Y - 2.2),
        (2.6, 2.7),
        left={"VIN+": 2.2, "VCC": 0.6},
        right={"VIN−": 2.2, "SDA": 1.3, "SCL": 0.6},
        bottom={"GND": 1.3},
    )
    tag(d, "3V3", pins["VCC"])
    tag(d, "SDA", pins["SDA"], "right")
    tag(d, "SCL", pins["SCL"], "right")
    to_ground(d, pins["GND"])
    return pins["VIN+"], pins["VIN−"]


def to_ground(d, point):
    wire(d, point, (point[0], 0))
    dots(d, (point[0], 0))


def across_rails(d, element, x, label):
    part(d, element, (x, RAIL_Y), (x, 0), label, "bottom")
    dots(d, (x, RAIL_Y), (x, 0))


def mosfet(d, name, x, drain_y):
    fet = d.add(elm.NFet(bulk=True).right().reverse().anchor("drain").at((x, drain_y)))
    d += elm.Label().at((x + 0.25, drain_y - 0.75)).label(name, halign="left")
    return fet


def front_end(d, outputs, right_x):
    """Draw what both circuits share: the board, the panel, its sensor and the ground rail."""
    nets = ["3V3", "SDA", "SCL", *outputs]
    height = 0.8 * len(nets) + 0.6
    right = {net: height - 0.5 - 0.8 * row for row, net in enumerate(nets)}
    pins = chip(d, "Pico or ESP32", (-7.5, 1.2), (2.4, height), right=right, bottom={"GND": 1.2})
    for net in nets:
        tag(d, net, pins[net], "right")
    wire(d, pins["GND"], (pins["GND"][0], 0), (right_x, 0))
    part(d, elm.Solar(), (0, 0), (0, RAIL_Y), "Panel")
    d += elm.Label().at((-0.4, RAIL_Y / 2 + 0.9)).label("+")
    dots(d, (0, 0))
    d += elm.Ground().at((0, 0))
    into, out = sensor(d, "U1  INA219, 0x40", 2.4)
    wire(d, (0, RAIL_Y), into)
    return out


def starter_load(d):
    wire(d, front_end(d, ["PWM"], right_x=17), (19.5, RAIL_Y))
    across_rails(d, elm.Capacitor2(polar=True), 7.8, "C1\n220 µF")
    part(d, elm.Resistor(), (17, RAIL_Y), (17, 4), "R1\n2 Ω, 100 W")
    part(d, elm.Schottky(), (19.5, 4), (19.5, RAIL_Y), "D1\n1N5822", "bottom")
    fet = mosfet(d, "Q1\nIRF3708", 17, 3.4)
    wire(d, (19.5, 4), (17, 4), fet.drain)
    wire(d, fet.source, (17, 0))
    y = fet.gate.y
    tag(d, "PWM", (11.6, y))
    part(d, elm.Resistor(), (11.6, y), (14.4, y), "R2  220 Ω")
    wire(d, (14.4, y), fet.gate)
    part(d, elm.Resistor(), (14.4, y), (14.4, 0), "R3\n4.7 kΩ")
    dots(d, (17, RAIL_Y), (17, 4), (14.4, y), (14.4, 0))


def gate_driver(d):
    """Draw the buck's driver under the power path."""
    pins = chip(
        d,
        "U3  IRS2004",
        (9, -7.2),
        (2.8, 4.6),
        left={"1 VCC": 4.1, "2 IN": 2.9, "3 /SD": 1.7, "4 COM": 0.5},
        right={"VB 8": 4.1, "HO 7": 2.9, "VS 6": 1.7, "LO 5": 0.5},
    )
    supply, ground_y = pins["1 VCC"], -9.2
    tag(d, "12V", (-6.2, supply[1]))
    part(d, elm.Resistor(), (-6.2, supply[1]), (-3.6, supply[1]), "R5  47 Ω")
    part(d, elm.Zener(), (-3.6, ground_y), (-3.6, supply[1]), "D4\n1N4745A\n16 V")
    dots(d, (-3.6, supply[1]))
    wire(d, (-3.6, supply[1]), supply)
    part(d, elm.Capacitor(), (-1, supply[1]), (-1, ground_y), "C4\n4.7 µF")
    for pin, net, x, name in (("2 IN", "PWM", 3.4, "R3"), ("3 /SD", "ENABLE", 6.6, "R4")):
        y = pins[pin][1]
        tag(d, net, (x - 0.5, y))
        wire(d, (x - 0.5, y), pins[pin])
        part(d, elm.Resistor(), (x, y), (x, ground_y), f"{name}\n4.7 kΩ")
        dots(d, (x, y), (x, ground_y))
    wire(d, pins["4 COM"], (8.5, ground_y), (-3.6, ground_y))
    d += elm.Ground().at((-1, ground_y))

    boost, switch = pins["VB 8"], pins["VS 6"]
    wire(d, (8, supply[1]), (8, -1.3))
    part(d, elm.Diode(), (8, -1.3), (12.8, -1.3), "D2  1N4148")
    wire(d, (12.8, -1.3), (12.8, boost[1]))
    wire(d, boost, (16, boost[1]))
    part(d, elm.Capacitor(), (16, boost[1]), (16, switch[1]), "C3\n470 nF", "bottom")
    wire(d, switch, (17, switch[1]))
    tag(d, "SW", (17, switch[1]), "right")
    tag(d, "HO", pins["HO 7"], "right")
    tag(d, "LO", pins["LO 5"], "right")
    dots(d, (-1, supply[1]), (-1, ground_y), (8, supply[1]), (12.8, boost[1]), (16, switch[1]))


def buck_charger(d):
    wire(d, front_end(d, ["PWM", "ENABLE"], right_x=34), (15, RAIL_Y))
    across_rails(d, elm.Capacitor2(polar=True), 7.8, "C1\n470 µF")
    high, low = mosfet(d, "Q1", 15, 6.2), mosfet(d, "Q2", 15, 2.6)
    for fet, net, name in ((high, "HO", "R1"), (low, "LO", "R2")):
        start = (11.2, fet.gate.y)
        tag(d, net, start)
        part(d, elm.Resistor(), start, fet.gate, f"{name}  22 Ω")
    wire(d, (15, RAIL_Y), high.drain)
    wire(d, high.source, low.drain)
    to_ground(d, low.source)
    tag(d, "SW", (14.4, 3.7))
    wire(d, (14.4, 3.7), (16.6, 3.7), (16.6, RAIL_Y))
    part(d, elm.Inductor2(), (16.6, RAIL_Y), (20, RAIL_Y), "L1  100 µH")
    across_rails(d, elm.Capacitor2(polar=True), 20, "C2\n220 µF")
    into, out = sensor(d, "U2  INA219, 0x41", 24.2)
    part(d, elm.Schottky(), (20, RAIL_Y), into, "D1  MBR1045")
    wire(d, out, (29.4, RAIL_Y), (29.4, RAIL_Y + 1.6))
    tag(d, "12V", (29.4, RAIL_Y + 1.6), "right")
    part(d, elm.Fuse(), (29.4, RAIL_Y), (34, RAIL_Y), "F1  5 A\n")
    part(d, elm.Battery(), (34, RAIL_Y), (34, 0), "Battery\n12 V", "bottom")
    d += elm.Label().at((33.5, RAIL_Y / 2 + 0.9)).label("+")
    part(d, elm.Zener(), (29.4, 0), (29.4, RAIL_Y), "D3\n1.5KE18A")
    dots(d, (15, 3.7), (29.4, RAIL_Y), (29.4, 0))
    gate_driver(d)


def heading(d, text, x):
    d += elm.Label().at((x, RAIL_Y + 1.3)).right().label(text, fontsize=14)


def ds18b20_probe(d):
    heading(d, "A DS18B20", 2.8)
    pins = chip(d, "U4", (0, 2.2), (1.8, 2.6), right={"VDD": 2.1, "DQ": 1.3, "GND": 0.5})
    data_y = pins["DQ"][1]
    wire(d, pins["VDD"], (pins["VDD"][0], RAIL_Y), (4.6, RAIL_Y))
    tag(d, "3V3", (4.6, RAIL_Y), "right")
    part(d, elm.Resistor(), (3.8, RAIL_Y), (3.8, data_y), "R6\n4.7 kΩ", "bottom")
    wire(d, pins["DQ"], (4.6, data_y))
    tag(d, "PROBE", (4.6, data_y), "right")
    wire(d, pins["GND"], (pins["GND"][0], 0))
    d += elm.Ground().at((pins["GND"][0], 0))
    dots(d, (3.8, RAIL_Y), (3.8, data_y))


def ntc_probe(d):
    heading(d, "Or an NTC", 12)
    tag(d, "3V3", (11, RAIL_Y), "right")
    part(d, elm.Resistor(), (11, RAIL_Y), (11, 3.5), "R7\n10 kΩ, 1 %")
    part(d, elm.Thermistor(), (11, 3.5), (11, 0), "R8\nNTC, 10 kΩ")
    part(d, elm.Capacitor(), (13, 3.5), (13, 0), "C5\n100 nF", "bottom")
    wire(d, (11, 3.5), (13.8, 3.5))
    tag(d, "PROBE", (13.8, 3.5), "right")
    wire(d, (11, 0), (13, 0))
    d += elm.Ground().at((11, 0))
    dots(d, (11, 3.5), (13, 3.5), (11, 0))


def load_output(d):
    heading(d, "The load output", 25)
    tag(d, "BATTERY +", (20.5, RAIL_Y))
    part(d, elm.Fuse(), (20.5, RAIL_Y), (25, RAIL_Y), "F2  5 A\n")
    switch = d.add(elm.PFet().right().reverse().anchor("source").at((28, 5.4)))
    d += elm.Label().at((28.3, 4.6)).label("Q3\nIRF4905\nP-channel", halign="left")
    gate = (25, switch.gate.y)
    wire(d, (25, RAIL_Y), (28, RAIL_Y), switch.source)
    part(d, elm.Resistor(), (25, RAIL_Y), gate, "R9\n10 kΩ")
    part(d, elm.RBox(), switch.drain, (28, 0), "Load", "bottom")
    driver = d.add(elm.BjtNpn(circle=True).right().anchor("collector").at((25, 3.4)))
    d += elm.Label().at((25.4, 2.6)).label("Q4\n2N3904", halign="left")
    wire(d, switch.gate, gate, driver.collector)
    pin = (21, driver.base.y)
    tag(d, "LOAD", (20.5, pin[1]))
    wire(d, (20.5, pin[1]), pin)
    part(d, elm.Resistor(), pin, driver.base, "R10  4.7 kΩ")
    part(d, elm.Resistor(), pin, (21, 0), "R11\n4.7 kΩ")
    wire(d, (21, 0), (28, 0))
    to_ground(d, driver.emitter)
    d += elm.Ground().at((25, 0))
    dots(d, (25, RAIL_Y), gate, pin)


def accessories(d):
    ds18b20_probe(d)
    ntc_probe(d)
    load_output(d)


SCHEMATICS = {
    "starter-load.svg": starter_load,
    "buck-charger.svg": buck_charger,
    "accessories.svg": accessories,
}


def render(name):
    drawing = schemdraw.Drawing(canvas="svg", show=False, fontsize=12, bgcolor="white", margin=0.5)
    SCHEMATICS[name](drawing)
    return drawing.get_imagedata("svg")


if __name__ == "__main__":
    for file_name in SCHEMATICS:
        Path(__file__).with_name(file_name).write_bytes(render(file_name))
