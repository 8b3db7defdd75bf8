"""Quicker look-ups for the objects that every control step uses."""


def keep_at_hand(instance: object, *names: str) -> None:
    """Copy these constants and methods from the class into the instance. No behaviour changes.

    MicroPython searches the whole instance before its class, and each class before its parent.
    That takes an RP2040 5 to 15 µs each time.
    """
    for name in names:
        setattr(instance, name, getattr(instance, name))
