"""What is known of one bearing type and size."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

BearingType = Literal[
    "deep_groove_ball",
    "insert_ball",
    "thin_section_ball",
    "angular_contact_ball",
    "self_aligning_ball",
    "cylindrical_roller",
    "tapered_roller",
    "spherical_roller",
    "needle_roller",
    "thrust_ball",
    "spherical_thrust_roller",
    "crossed_roller",
    "four_point_ball",
    "toroidal_roller",
    "cylindrical_thrust",
    "needle_thrust",
    "combined_needle",
    "linear_ball",
]
Sealing = Literal["open", "shielded", "sealed", "relubricatable_unit"]
GeometrySource = Literal["given", "recovered", "rough_estimate", "data_sheet", "confirmed"]


@dataclass(frozen=True, slots=True)
class Orders:
    """Defect frequencies as multiples of shaft speed. `rolling_element` is twice the spin rate."""

    outer_race: float
    inner_race: float
    rolling_element: float
    cage: float


@dataclass(frozen=True, slots=True)
class Geometry:
    """The rolling elements of one row."""

    elements: int
    element_diameter_mm: float
    pitch_diameter_mm: float
    contact_angle_deg: float = 0.0
    source: GeometrySource = "given"
    # From a data sheet or measured; they overrule the sizes.
    stated_orders: Orders | None = field(default=None, repr=False)

    @property
    def orders(self) -> Orders:
        """The defect frequencies, for a turning inner ring and pure rolling."""
        if self.stated_orders:
            return self.stated_orders
        size_ratio = self.element_diameter_mm / self.pitch_diameter_mm
        gamma = size_ratio * math.cos(math.radians(self.contact_angle_deg))
        return Orders(
            outer_race=self.elements / 2 * (1 - gamma),
            inner_race=self.elements / 2 * (1 + gamma),
            rolling_element=(1 - gamma**2) / size_ratio,
            cage=(1 - gamma) / 2,
        )


@dataclass(frozen=True, slots=True)
class Unit:
    """An insert bearing and its housing, in NTN's terms: S-UCP208 is cover S, family UC, housing P."""

    family: str
    size: str  # 208, X08 or 308
    housing: str = ""
    cover: str = ""
    grade: Literal["standard", "heat_resistant", "cold_resistant", "solid_lubricant"] = "standard"
    bolt: str = ""  # the housing bolts' thread
    # What a pressed-steel housing may carry, at a steady load and up to 2,400 rpm: far less than its insert.
    housing_radial_limit_n: float | None = None
    housing_axial_limit_n: float | None = None

    @property
    def has_cylindrical_outside(self) -> bool:
        return self.family in ("UCS", "UKS", "UELS", "ASS", "AELS")


@dataclass(frozen=True, slots=True)
class BearingSpec:
    """Ratings, limits and geometry. A figure that the maker does not give is None."""

    designation: str
    maker: str
    type: BearingType
    bore_mm: float
    outside_mm: float
    width_mm: float
    c_n: float
    c0_n: float | None = None
    cu_n: float | None = None
    f0: float | None = None
    limiting_speed_rpm: float | None = None  # with grease, for this sealing
    limiting_speed_oil_rpm: float | None = None
    sealing: Sealing = "open"
    rows: int = 1
    arrangement: Literal["single", "back_to_back", "face_to_face", "tandem"] = "single"
    contact_angle_deg: float | None = None
    pitch_diameter_mm: float | None = None
    # Load factors where the maker's row gives them: y1 applies up to Fa/Fr = e, y2 beyond, y0 at rest.
    e: float | None = None
    y1: float | None = None
    y2: float | None = None
    y0: float | None = None
    geometry: Geometry | None = None
    row: str = ""  # the catalogue row used, which for a unit is its insert
    notes: tuple[str, ...] = ()
    diameter_series: int | None = None  # ISO 15: 8, 9, 0, 1, 2, 3 or 4
    axial_directions: int | None = None  # cylindrical rollers: 0 (NU, N), 1 (NJ, NF) or 2 (NUP, NH)
    temperature_min_c: float | None = None  # the maker's range for a unit or a crossed roller
    temperature_max_c: float | None = None
    unit: Unit | None = None
    # What the designation says beyond its row. `maker` is whose rating is held; `brand` is who made it.
    brand: str = ""
    clearance: str = ""  # C1 to C5, CN or CM; empty where the name gives none, which means CN
    taper: int | None = None  # of a tapered bore: 12 for 1:12, or 30
    sleeve: str = ""  # the adapter or withdrawal sleeve named with it, such as H320
    lubrication_groove: bool = False  # a groove and holes in the outer ring
    seal: str = ""  # Koyo's seal of the same drag: ZZ, 2RD or 2RS
    # A combined bearing's second part, which takes the axial load.
    thrust_type: BearingType | None = None
    thrust_c_n: float | None = None
    thrust_c0_n: float | None = None
    read_as: tuple[tuple[str, str], ...] = field(default=(), repr=False, compare=False)  # part, meaning
    estimated: tuple[str, ...] = ()  # the fields that no catalogue gave
    # The fields still to be asked for. While there are any, sizes and ratings are placeholders.
    missing: tuple[str, ...] = ()

    @property
    def is_rated(self) -> bool:
        """Whether its life can be counted in revolutions. If not, it is only watched."""
        return not self.missing and self.type != "linear_ball"

    @property
    def is_ball(self) -> bool:
        return self.type.endswith("_ball")

    @property
    def is_thrust(self) -> bool:
        return "thrust" in self.type

    @property
    def size(self) -> str:
        return f"{self.bore_mm:g} × {self.outside_mm:g} × {self.width_mm:g} mm"

    @property
    def mean_diameter_mm(self) -> float:
        """The pitch diameter where it is known, else half of bore plus outside diameter."""
        return self.pitch_diameter_mm or (self.bore_mm + self.outside_mm) / 2


def noted(spec: BearingSpec, note: str) -> BearingSpec:
    return replace(spec, notes=(*spec.notes, note))


def with_bore(spec: BearingSpec, bore_mm: float) -> BearingSpec | None:
    """Return a deep groove bearing or an insert with a special bore in its usual rings, if that can be."""
    if spec.type == "insert_ball":
        fits = -5.5 < bore_mm - spec.bore_mm < 3
    else:
        fits = spec.type == "deep_groove_ball" and 0.72 < bore_mm / spec.bore_mm < 1.2
    return replace(spec, bore_mm=bore_mm, pitch_diameter_mm=spec.mean_diameter_mm) if fits else None
