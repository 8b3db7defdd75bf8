"""A converter of real parts: an inductor between two capacitors, with its switches and diodes.

Averaged over a switching period, the circuit is linear for as long as no diode changes what it
does and the panel stays near one tangent. So time passes in pieces. Each is solved in closed form,
and ends where one of those things changes. At rest, one piece can last for ever.
"""

from pvpeak.sim.plant.battery import Battery
from pvpeak.sim.plant.panels.panel import Panel
from pvpeak.sim.plant.stages.power_path import Flow, PowerPath
from pvpeak.sim.plant.stages.responses import Ladder, Node, State, resting_state
from pvpeak.sim.plant.stages.switches import SWITCHES, Continuous, Discontinuous
from pvpeak.sim.plant.stages.terminals import BatterySide, PanelSide
from pvpeak.sim.rig import Rig

_TANGENT_SHARE = 0.02  # of the voltage: how far one piece may move along the panel's curve
_OUTPUT_SHARE = 0.05  # of the voltage: how far one piece may move the output
_LEAST_SCALE_V = 0.5  # those shares are of at least this
_MODE_MARGIN_V = 2e-4  # discontinuous conduction holds this far past its edge
_SHORTEST_PIECE_S = 2e-7
_EDGE_PRECISION = 1 / 32  # of a piece's length, in finding where it ends
_NUDGE_V = 1e-5  # for taking a slope
_PEAK_PRECISION, _PEAK_PRECISION_V = 0.01, 0.002  # of the inductor's, and of the battery's

Piece = tuple[float, float, float]  # its seconds, and the input's and the output's mean volts


class Circuit(PowerPath):
    peak_inductor_a: float

    def __init__(self, rig: Rig, panel: Panel, battery: Battery) -> None:
        super().__init__(rig, panel, battery)
        assert rig.stage.inductor_h is not None
        self.inductor_a = self.peak_inductor_a = 0.0
        self.output_v = 0.0  # across the output capacitor, which a blocking diode keeps empty
        self._henries = rig.stage.inductor_h
        self._switches = SWITCHES[rig.stage.kind](rig.stage)
        self._input = PanelSide(rig, panel)
        self._output = BatterySide(rig, battery, self._switches.blocking_diode)
        self._started = False
        self._rest: Flow | None = None  # once nothing moves any more

    def drive(self, duty: float, enabled: bool) -> None:
        switches = self._switches
        duty = duty if enabled else 0.0
        if duty != switches.duty or enabled != switches.enabled:
            switches.duty, switches.enabled = duty, enabled
            self._rest = None

    def connect(self, panel: Panel) -> None:
        self._input.connect(panel)
        self._rest = None

    def run(self, seconds: float) -> Flow:
        flow = self._rest
        if flow is None or self._output.has_changed():
            flow = self._move(seconds)
        self._output.deliver(flow[3], flow[4], seconds)
        return flow

    def _start(self) -> None:
        """A boost's output and its diode were conducting long before the board had power."""
        self._started = True
        if not self._switches.blocking_diode:
            through_v = self.bus_v - self._spec.diode_v
            battery = self._battery
            connected = battery.plugged and not battery.protected
            self.output_v = battery.volts if connected else max(0.0, through_v)
            self.bus_v = min(self.bus_v, self.output_v + self._spec.diode_v)

    def _move(self, seconds: float) -> Flow:
        if not self._started:
            self._start()
        volt_s = amp_s = joules = output_volt_s = output_amp_s = 0.0
        left_s = seconds
        while left_s > 0:
            self._rest = None
            mode = self._switches.mode(self.bus_v, self.inductor_a, self.output_v)
            if isinstance(mode, Continuous):
                span_s, input_v, output_v = self._run_continuous(mode, left_s)
            else:
                span_s, input_v, output_v = self._run_discontinuous(mode, left_s)
            amps, watts = self._input.mean(input_v, self.bus_v)
            terminal_v, terminal_a = self._output.terminals(output_v)
            volt_s += input_v * span_s
            amp_s += amps * span_s
            joules += watts * span_s
            output_volt_s += terminal_v * span_s
            output_amp_s += terminal_a * span_s
            left_s -= span_s
        self.amps = self._input.amps(self.bus_v)
        return (
            volt_s / seconds,
            amp_s / seconds,
            joules / seconds,
            output_volt_s / seconds,
            output_amp_s / seconds,
        )

    def _run_continuous(self, mode: Continuous, longest_s: float) -> Piece:
        v, u = self.bus_v, self.output_v
        output, down_v, up_v = self._output.node(u)
        nodes = self._input.node(v), output
        ohms = self._spec.resistance_ohm
        ladder = Ladder((v, self.inductor_a, u), nodes, mode[:3], self._henries, ohms)
        input_room_v, output_room_v = self._rooms_v()
        low = v - input_room_v, mode.low_a, u - min(down_v, output_room_v)
        high = v + input_room_v, mode.high_a, u + min(up_v, output_room_v)

        seconds = self._follow(ladder, low, high, mode.ripple_a, longest_s)
        input_v, _, output_v = ladder.mean(seconds)
        if seconds == longest_s and ladder.has_settled(seconds):
            self.bus_v, self.inductor_a, self.output_v = ladder.rest
            # The tangent at the new voltage moves the resting point a last little way.
            rest = resting_state((self._input.node(self.bus_v), output), mode[:3], ohms)
            if self._input.is_close(rest[0]) and _inside(rest, low, high):
                self.bus_v, self.inductor_a, self.output_v = rest
                self._come_to_rest()
        else:
            self.bus_v, amps, self.output_v = ladder.at(seconds)
            self.inductor_a = max(mode.low_a, min(mode.high_a, amps))
        return seconds, input_v, output_v

    def _follow(
        self, ladder: Ladder, low: State, high: State, ripple_a: float, longest_s: float
    ) -> float:
        """Return how long the circuit stays within these bounds, and note its peaks on the way."""
        rest_v, rest_a, rest_u = ladder.rest
        seconds = 0.0
        while seconds < longest_s:
            reach_v, reach_a, reach_u = ladder.envelope(seconds)
            if (
                low[0] <= rest_v - reach_v <= rest_v + reach_v <= high[0]
                and low[1] <= rest_a - reach_a <= rest_a + reach_a <= high[1]
                and low[2] <= rest_u - reach_u <= rest_u + reach_u <= high[2]
                and abs(rest_a) + reach_a + ripple_a < self.peak_inductor_a * (1 + _PEAK_PRECISION)
                and not self._output.is_new_high(rest_u + reach_u, _PEAK_PRECISION_V)
            ):
                break  # nothing worth noting can happen any more
            before_s, seconds = seconds, min(longest_s, ladder.next_look_s(seconds))
            state = ladder.at(seconds)
            if not _inside(state, low, high):
                longest_s = seconds = _leaving_time(ladder, low, high, before_s, seconds)
                state = ladder.at(seconds)
            self.peak_inductor_a = max(self.peak_inductor_a, abs(state[1]) + ripple_a)
            self._output.note_peak(state[2])
        return longest_s

    def _run_discontinuous(self, mode: Discontinuous, longest_s: float) -> Piece:
        """The inductor holds nothing from period to period, so each capacitor settles by itself."""
        v, u, switches = self.bus_v, self.output_v, self._switches
        input_room_v, output_room_v = self._rooms_v()
        up_v, down_v = mode.room_up_v + _MODE_MARGIN_V, mode.room_down_v + _MODE_MARGIN_V

        drawn_a = switches.pulses(v, u).input_a
        slope = max(0.0, switches.pulses(v + _NUDGE_V, u).input_a - drawn_a) / _NUDGE_V
        farads, source_a, siemens = self._input.node(v)
        first = Node(farads, source_a - drawn_a + slope * v, siemens + slope)
        share = max(mode.input_share, 1e-9)
        first_room = min(input_room_v, down_v / share), min(input_room_v, up_v / share)
        seconds = min(longest_s, max(_SHORTEST_PIECE_S, first.time_to_move(v, *first_room)))

        _, mean_v = first.settle(v, seconds)
        fed_a = switches.pulses(mean_v, u).output_a
        slope = max(0.0, fed_a - switches.pulses(mean_v, u + _NUDGE_V).output_a) / _NUDGE_V
        (farads, source_a, siemens), knee_down_v, knee_up_v = self._output.node(u)
        second = Node(farads, source_a + fed_a + slope * u, siemens + slope)
        second_room = min(output_room_v, knee_down_v, up_v), min(output_room_v, knee_up_v, down_v)
        seconds = min(seconds, max(_SHORTEST_PIECE_S, second.time_to_move(u, *second_room)))

        self.bus_v, input_v = first.settle(v, seconds)
        self.output_v, output_v = second.settle(u, seconds)
        _, _, self.inductor_a, peak_a = switches.pulses(self.bus_v, self.output_v)
        self.peak_inductor_a = max(self.peak_inductor_a, peak_a)
        self._output.note_peak(self.output_v)
        return seconds, input_v, output_v

    def _rooms_v(self) -> tuple[float, float]:
        """Return how far the input and the output may move in one piece."""
        input_v = max(self.bus_v, _LEAST_SCALE_V)
        return _TANGENT_SHARE * input_v, _OUTPUT_SHARE * max(input_v, self.output_v)

    def _come_to_rest(self) -> None:
        amps = self._input.amps(self.bus_v)
        watts = (self.bus_v + amps * self._shunt_ohm) * amps
        self._rest = self.bus_v, amps, watts, *self._output.terminals(self.output_v)


def _inside(state: State, low: State, high: State) -> bool:
    v, i, u = state
    return low[0] <= v <= high[0] and low[1] <= i <= high[1] and low[2] <= u <= high[2]


def _leaving_time(ladder: Ladder, low: State, high: State, in_s: float, out_s: float) -> float:
    """Return a time just after the circuit leaves its bounds, between these two."""
    while out_s - in_s > max(_SHORTEST_PIECE_S, _EDGE_PRECISION * out_s):
        middle_s = (in_s + out_s) / 2
        if _inside(ladder.at(middle_s), low, high):
            in_s = middle_s
        else:
            out_s = middle_s
    return out_s
