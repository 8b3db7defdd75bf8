"""What every stage does with its pins. An asynchronous buck stands for them all."""

from itertools import pairwise

import pytest

from tests.firmware.drivers.fakes import ENABLE_PIN, PWM_PIN, Chip

FULL = 32768
AMPLE = 10_000  # counts of current


def started(kind="buck", **wiring):
    """Return a chip and its stage, which holds a panel of 20 V open at 16 V into 12 V."""
    chip = Chip()
    stage = chip.stage(kind, **wiring)
    stage.prepare(20_000, 12_000)
    stage.drive(16_000, 20_000, 0)
    finish_ramp(chip, stage)
    stage.drive(16_000, 16_000, AMPLE)
    chip.taken()
    return chip, stage


def finish_ramp(chip, stage):
    """Return each duty that has reached the pin, as a share."""
    for _ in range(400):
        if stage.ramping:
            stage.ramp()
    assert not stage.ramping
    return [value / 65535 for what, value in chip.taken() if what == "duty"]


@pytest.mark.parametrize(("inverted", "off"), [(False, 0), (True, 1)])
def test_begins_with_the_driver_disabled_and_the_switch_off(inverted, off):
    chip = Chip()
    stage = chip.stage("buck", inverted=inverted)
    assert chip.log == [(ENABLE_PIN, 0), (PWM_PIN, off), ("duty", 65535 * off)]
    assert chip.modes == {ENABLE_PIN: "out", PWM_PIN: "50000 Hz"}
    assert (stage.on, stage.ramping, stage.duty) == (False, False, 16)
    assert (stage.reversible, stage.diode_to_output) == (False, False)


@pytest.mark.parametrize(("pwm_hz", "period_us"), [(50_000, 21), (30_000, 34), (1, 1_000_001)])
def test_the_duty_has_held_for_a_whole_period_before_the_driver_is_enabled(pwm_hz, period_us):
    chip, stage = started(pwm_hz=pwm_hz)
    stage.pause(16_001)
    chip.taken()
    stage.drive(16_000, 20_000, 0)
    (first, duty), *rest = chip.taken()
    assert (first, rest) == ("duty", [("sleep", period_us), (ENABLE_PIN, 1)])
    assert duty > 0
    assert stage.on


@pytest.mark.parametrize(("inverted", "off_u16"), [(False, 0), (True, 65535)])
def test_turning_off_disables_the_driver_first_and_ends_a_ramp(inverted, off_u16):
    chip, stage = started(inverted=inverted)
    stage.drive(13_000, 16_000, AMPLE)
    chip.taken()
    stage.off()
    assert chip.log == [(ENABLE_PIN, 0), ("duty", off_u16)]
    assert (stage.on, stage.ramping) == (False, False)


def test_needs_no_enable_pin():
    chip, stage = started(enable_pin=None)
    stage.pause(16_001)
    stage.drive(16_000, 20_000, 0)
    assert [what for what, _ in chip.log] == ["duty", "duty"]


@pytest.mark.parametrize("target_mv", [12_500, 15_900, 16_100, 19_500])
def test_the_duty_moves_by_at_most_six_thousandths_at_a_time(target_mv):
    chip, stage = started()
    stage.drive(target_mv, 16_000, AMPLE)
    duties = [0.75, *finish_ramp(chip, stage)]
    moves = [abs(after - before) for before, after in pairwise(duties)]
    assert moves[:-1] == pytest.approx([196 / FULL] * (len(moves) - 1), abs=2e-5)
    assert 0 < moves[-1] <= 0.006
    assert duties[-1] == pytest.approx(12_000 / target_mv, abs=1e-4)


def test_an_inverted_pin_gets_the_complement():
    chip, stage = started(inverted=True)
    stage.drive(16_000, 16_000, AMPLE)
    assert chip.log == [("duty", 65535 - 49152)]


def test_a_full_duty_is_the_largest_that_the_pwm_takes():
    chip, stage = started("load")
    for _ in range(3):
        stage.drive(100, 16_000, AMPLE)
    assert chip.log[-1] == ("duty", 65535)


def test_a_start_rises_from_next_to_no_duty_into_an_empty_capacitor():
    chip = Chip()
    stage = chip.stage("buck")
    stage.prepare(20_000, 12_000)
    chip.taken()
    stage.drive(16_000, 20_000, 0)
    duties = finish_ramp(chip, stage)
    assert duties[0] < 0.001
    assert duties[-1] == pytest.approx(0.75, abs=1e-4)


def test_resumes_from_the_duty_that_suits_the_risen_panel():
    chip, stage = started()
    stage.drive(15_000, 16_000, AMPLE)
    finish_ramp(chip, stage)
    stage.pause(15_200)  # a duty of 0.8 held this
    chip.taken()
    stage.drive(16_000, 19_000, 0)
    duties = finish_ramp(chip, stage)
    assert (duties[0], duties[-1]) == pytest.approx((0.64, 0.76), abs=1e-4)


@pytest.mark.parametrize("cuts", [1, 2])
def test_a_cut_between_steps_does_not_pair_the_old_reading_with_the_new_duty(cuts):
    chip, stage = started()
    stage.drive(1000, 16_000, AMPLE)
    for reading_mv in (16_000, 20_000)[:cuts]:
        stage.pause(reading_mv)
        chip.taken()
        stage.drive(1000, 20_000, 0)
    assert finish_ramp(chip, stage)[0] == pytest.approx(0.6, abs=1e-4)


@pytest.mark.parametrize(("steps", "first_duty"), [(1, 0.6), (4, 0.6), (5, 0), (300, 0)])
def test_after_a_long_pause_the_output_capacitor_counts_as_empty(steps, first_duty):
    chip, stage = started()
    for _ in range(steps):
        stage.pause(20_000 if not stage.on else 16_000)
    chip.taken()
    stage.drive(16_000, 20_000, 0)
    assert finish_ramp(chip, stage)[0] == pytest.approx(first_duty, abs=1e-3)


def test_a_fresh_start_is_soft_even_straight_after_a_pause():
    chip, stage = started()
    stage.pause(16_000)
    stage.prepare(20_000, 12_000)
    chip.taken()
    stage.drive(16_000, 20_000, 0)
    assert finish_ramp(chip, stage)[0] < 0.001


@pytest.mark.parametrize(("counts", "duty"), [(-500, 0.75), (19, 0.75), (20, 0.6), (21, 0.6)])
def test_the_duty_is_not_lowered_when_no_current_flows(counts, duty):
    _, stage = started()
    stage.drive(20_000, 16_000, counts)
    assert stage.duty / FULL == pytest.approx(duty, abs=1e-4)


def test_the_duty_is_raised_when_no_current_flows():
    _, stage = started()
    stage.drive(15_000, 16_000, 0)
    assert stage.duty / FULL == pytest.approx(0.8, abs=1e-4)


def test_the_duty_stays_within_the_stages_range():
    _, stage = started()
    stage.drive(1, 16_000, AMPLE)
    assert stage.duty == int(0.97 * FULL)
    stage.drive(60_000, 1, AMPLE)
    assert stage.duty == 16


def test_a_wild_target_does_not_throw_the_duty_to_its_end_at_once():
    stage = Chip().stage("buck")
    stage.prepare(20_000, 0)
    duties = []
    for _ in range(3):
        stage.drive(1, 20_000, AMPLE)
        duties.append(stage.duty)
    assert duties == [2112, 10_496, int(0.97 * FULL)]


def test_a_panel_that_rose_beyond_all_reason_resumes_within_the_range():
    chip, stage = started()
    stage.pause(16_001)
    chip.taken()
    stage.drive(16_000, 100, 0)
    assert max(finish_ramp(chip, stage)) == pytest.approx(0.97, abs=1e-4)


@pytest.mark.parametrize(("inverted", "off"), [(False, 0), (True, 1)])
def test_release_takes_the_pin_from_the_pwm_before_stopping_it_and_again_after(inverted, off):
    chip, stage = started(inverted=inverted)
    stage.release()
    assert chip.log == [
        (ENABLE_PIN, 0),
        ("duty", 65535 * off),
        (PWM_PIN, off),
        ("deinit", None),
        (PWM_PIN, off),
    ]
    assert chip.modes[PWM_PIN] == "out"


def test_a_released_stage_does_not_touch_its_pwm_again():
    chip, stage = started()
    stage.release()
    chip.taken()
    stage.release()
    stage.off()
    assert chip.log == [(ENABLE_PIN, 0)]


def test_release_leaves_the_pin_off_even_if_the_pwm_fails():
    chip, stage = started()
    stage._pwm = None
    with pytest.raises(AttributeError):
        stage.release()
    assert chip.log[-1] == (PWM_PIN, 0)


@pytest.mark.parametrize(
    ("kind", "halvings", "duty"),
    [("buck", 1, 0.3), ("buck", 3, 0.075), ("buck", 9, 1 / 128), ("sync-buck", 3, 0.6)],
)
def test_only_a_stage_with_a_diode_can_start_below_its_idle_duty(kind, halvings, duty):
    stage = Chip().stage(kind)
    stage.prepare(20_000, 12_000)
    stage.soften(halvings)
    stage.drive(20_000, 20_000, 0)
    assert stage.duty / FULL == pytest.approx(duty, abs=2e-5)


def test_a_pause_keeps_a_softened_duty():
    _, stage = started()
    stage.soften(1)
    stage.pause(16_000)
    assert stage.duty == FULL * 3 // 8


def test_a_load_reaches_any_voltage_and_has_no_obstacle():
    _, stage = started("load")
    assert (stage.lowest_mv(), stage.obstacle(500, 12_000)) == (0, "")
    assert stage.light_load_mv(16_000, 12_000) == 16_000


def test_may_be_paused_before_it_has_ever_started():
    stage = Chip().stage("buck")
    stage.pause(20_000)
    assert not stage.on
