"""Wire a rig's temperature probe and load switch to the board's pins."""

from typing import TYPE_CHECKING

from pvpeak.sim.plant.probes import Ds18b20, Ntc, Probe
from pvpeak.sim.runtime import onewire

if TYPE_CHECKING:
    from pvpeak.sim.board import SimulatedBoard


def attach_probe(board: "SimulatedBoard") -> Probe | None:
    """The battery is at the air's temperature."""
    wiring = board.machine.wiring.probe
    if wiring is None:
        return None
    if wiring.kind == "ntc":
        ntc = Ntc(lambda: board.plant.air_c, board.machine.wiring.to_board()["probe"]["series_ohm"])
        board.machine.adc_inputs[wiring.pin] = ntc.volts
        return ntc
    chip = Ds18b20(lambda: board.plant.air_c)
    board.extensions.append(lambda: onewire.modules(board.clock, {wiring.pin: chip}))
    return chip


def attach_load(board: "SimulatedBoard") -> None:
    def switch(level: float) -> None:
        plant = board.plant
        if plant.battery.load_on != bool(level):
            plant.advance(board.clock.now_us)
            plant.battery.load_on = bool(level)
            plant.disturbed()

    if board.machine.wiring.load is not None:
        board.machine.on_pin[board.machine.wiring.load.pin] = switch
