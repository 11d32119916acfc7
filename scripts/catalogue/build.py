"""From the three texts to the data files and their counts."""

from collections import Counter
from pathlib import Path

from bearingwatch.catalog.data_files import FAMILIES
from scripts.catalogue.checks import check_rows, dimension_plan
from scripts.catalogue.crossed import read_crossed_rollers
from scripts.catalogue.equivalents import read_equivalents
from scripts.catalogue.errata import apply_errata
from scripts.catalogue.fastening import read_torques, read_units
from scripts.catalogue.koyo_ball import read_ball_bearings
from scripts.catalogue.koyo_roller import read_roller_bearings, restore_lost_digits
from scripts.catalogue.koyo_special import read_special_bearings
from scripts.catalogue.koyo_tapered import read_tapered_bearings
from scripts.catalogue.ntn_inserts import read_inserts
from scripts.catalogue.rows import Record, Row, csv_text
from scripts.catalogue.text import read_lines

_FIGURES = (
    *("bore_mm", "outside_mm", "width_mm", "c_n", "c0_n", "cu_n", "f0"),
    *("limiting_speed_rpm", "limiting_speed_oil_rpm", "rows", "contact_angle_deg", "pitch_diameter_mm"),
    *("e", "y1", "y2", "y0", "diameter_series", "thrust_c_n", "thrust_c0_n"),
)


class Extraction:
    """Every row of the texts in `folder`, checked."""

    def __init__(self, folder: Path) -> None:
        self._koyo, self._ntn, self._crossed = (
            read_lines(folder / name) for name in ("koyo.txt", "ntn-units.txt", "crossed-roller.txt")
        )
        self.rows = [*read_ball_bearings(self._koyo), *read_roller_bearings(self._koyo)]
        plan = dimension_plan(self.rows)
        restore_lost_digits(self.rows, plan)
        self.rows += read_tapered_bearings(self._koyo, plan)
        self.rows += [*read_inserts(self._ntn), *read_crossed_rollers(self._crossed)]
        self.rows += read_special_bearings(self._koyo)
        apply_errata(self.rows)
        check_rows(self.rows)

    def files(self) -> dict[str, str]:
        """Return the text of each data file by its name."""
        kept = [row for row in self.rows if not row.dropped]
        tables = {family: [_record(row) for row in kept if row.family == family] for family in FAMILIES}
        tables["units"] = list(read_units(self._ntn))
        tables["torques"] = list(read_torques(self._ntn, self._crossed))
        tables["equivalents"] = list(read_equivalents(self._ntn))
        return {f"{name}.csv": csv_text(records) for name, records in tables.items()}

    def counts(self) -> str:
        """Return the tables of counts in README.md, beside this file."""
        lines = [
            "| Data file | Kept | Flagged among them | Dropped | Variants kept |",
            "|---|--:|--:|--:|--:|",
        ]
        for family in FAMILIES:
            lines.append(_count_line(f"`{family}`", [row for row in self.rows if row.family == family]))
        lines += [_count_line("All", self.rows), "", "| Dropped because | Rows |", "|---|--:|"]
        bearings = [row for row in self.rows if not row.is_variant]
        reasons = Counter(row.dropped for row in bearings if row.dropped)
        lines += [f"| {reason} | {count} |" for reason, count in reasons.most_common()]
        flags = Counter(flag for row in bearings if not row.dropped for flag in row.flags)
        lines += ["", "| Flag | Rows |", "|---|--:|"]
        lines += [f"| `{flag}` | {count} |" for flag, count in flags.most_common()]
        return "\n".join(lines)


def _count_line(title: str, rows: list[Row]) -> str:
    bearings = [row for row in rows if not row.is_variant]
    kept = [row for row in bearings if not row.dropped]
    variants = sum(row.is_variant and not row.dropped for row in rows)
    counts = (len(kept), sum(bool(row.flags) for row in kept), len(bearings) - len(kept), variants)
    return f"| {title} | " + " | ".join(f"{count:,}" for count in counts) + " |"


def _record(row: Row) -> Record:
    record: Record = {"designation": " ".join(row.names).replace(",", "."), "seal": row.seal}
    record |= {column: row.figures.get(column) for column in _FIGURES}
    return record | {"flags": " ".join(row.flags), "line": row.line}
