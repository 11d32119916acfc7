"""The life modification factor a_ISO of ISO 281:2007, and what goes into it."""

from typing import Literal

from msgspec import Struct, structs

from bearingwatch.analytics.elementwise import Values, clip
from bearingwatch.analytics.loads import traits
from bearingwatch.catalog.spec import BearingSpec

Cleanliness = Literal[
    "extreme", "high", "normal", "slight_contamination", "contaminated", "severe_contamination"
]

MIN_KAPPA = 0.1
MAX_KAPPA = 4.0
MAX_A_ISO = 50.0


class Curves(Struct, frozen=True):
    """a_ISO = 0.1 [1 - (a - b / kappa^c)^m (eC Cu / (k P))^w]^-s"""

    a: float
    b_thin_film: float  # below kappa 0.4
    b: float
    m: float
    w: float
    s: float
    k: float = 1.0


_BALL = Curves(2.5671, 2.2649, 1.9987, 0.83, 1 / 3, 9.3)
_ROLLER = Curves(1.5859, 1.3993, 1.2348, 1.0, 0.4, 9.185)

# The cautious end of each range of Koyo table 5-4, for Dpw below and from 100 mm.
_CONTAMINATION: dict[Cleanliness, tuple[float, float]] = {
    "extreme": (1.0, 1.0),
    "high": (0.6, 0.8),
    "normal": (0.5, 0.6),
    "slight_contamination": (0.3, 0.4),
    "contaminated": (0.1, 0.2),
    "severe_contamination": (0.0, 0.0),
}


def curves_for(ball: bool, thrust: bool) -> Curves:
    if thrust:
        return structs.replace(_BALL, k=3.0) if ball else structs.replace(_ROLLER, k=2.5)
    return _BALL if ball else _ROLLER


def life_modification(curves: Curves, kappa: Values, ec_cu_over_p: Values) -> Values:
    """Return a_ISO. The model ends at kappa 0.1; below, this gives the value there, which is its least."""
    thin, mixed = 1.0 * (kappa < 0.4), kappa < 1.0  # the formula has three branches
    b = curves.b + thin * (curves.b_thin_film - curves.b)
    c = 0.071739 + mixed * (0.19087 - 0.071739) + thin * (0.054381 - 0.19087)
    film = curves.a - b / clip(kappa, MIN_KAPPA, MAX_KAPPA) ** c
    bracket = 1.0 - (film * (film > 0.0)) ** curves.m * (ec_cu_over_p / curves.k) ** curves.w
    return clip(0.1 * clip(bracket, 0.5) ** -curves.s, 0.1, MAX_A_ISO)  # 0.5 is well past the cap


def contamination_factor(cleanliness: Cleanliness, pitch_diameter_mm: float) -> float:
    return _CONTAMINATION[cleanliness][pitch_diameter_mm >= 100]


def usual_cleanliness(spec: BearingSpec, environment: str) -> Cleanliness:
    """Return the level that table 5-4 describes for the bearing's seals."""
    guarded = spec.sealing != "open"
    if environment != "normal":
        return "slight_contamination" if guarded else "contaminated"
    return "high" if spec.sealing == "sealed" else "normal" if guarded else "slight_contamination"


def fatigue_load_limit_n(spec: BearingSpec) -> float:
    """Return the maker's Cu, or a rule-of-thumb estimate from C0."""
    if spec.cu_n:
        return spec.cu_n
    divisor, size_exponent = (22, 0.5) if spec.is_ball else (8.2, 0.3)
    size_factor = min(1.0, 100 / spec.mean_diameter_mm) ** size_exponent
    return float(traits.static_rating_or_guess_n(spec) / divisor * size_factor)
