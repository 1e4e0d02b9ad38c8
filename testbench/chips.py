"""The list of chips. Other code asks what a chip has, and never which one it is."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Chip:
    # As `lm12xx --chip` takes it.
    name: str
    # The part whose datasheet gives its register map.
    datasheet: str
    # Vertical retrace, and the registers that wait for it.
    has_shadows: bool = False
    has_deflection: bool = False
    # The ports that time edges between clocks.
    has_fine_edges: bool = False

    def __str__(self) -> str:
        return self.name

    @property
    def stem(self) -> str:
        """How the names of its files and modules begin."""
        return self.name.replace("-", "_")

    @property
    def file_list(self) -> str:
        return f"{self.stem}.f"

    @property
    def top(self) -> str:
        return f"{self.stem}_core"


# The slowest first, so that parallel jobs end together.
CHIPS = (
    Chip("lm1229-fine", "lm1229", has_deflection=True, has_fine_edges=True),
    Chip("lm1229", "lm1229", has_deflection=True),
    Chip("lm1262", "lm1262", has_shadows=True),
    Chip("lm1269", "lm1269"),
)
BY_NAME = {chip.name: chip for chip in CHIPS}
