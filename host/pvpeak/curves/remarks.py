"""What a reader says about its work."""

from dataclasses import dataclass, field

from pvpeak.errors import Notice

FILE_NOTE = "file"  # the code of the note that names the file; the others are its details


@dataclass
class Remarks:
    """Notes say what was taken. A warning says what may be wrong, and names the flag to give."""

    notes: list[Notice] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)

    def note(self, code: str, message: str) -> None:
        self.notes.append(Notice(message, code))

    def warn(self, code: str, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(Notice(message, code))

    def has_warned(self, *codes: str) -> bool:
        return any(warning.code in codes for warning in self.warnings)

    def copy(self) -> "Remarks":
        return Remarks(list(self.notes), list(self.warnings))
