"""What the calculations need to know of a bearing's type."""

from bearingwatch.catalog.spec import BearingSpec

TYPICAL_F0 = 14.0  # the middle of the deep groove rows, which run from about 11 to 17


def is_self_aligning(spec: BearingSpec) -> bool:
    return spec.type.startswith(("self_aligning", "spherical", "insert", "toroidal"))


def is_angular(spec: BearingSpec) -> bool:
    """Tell whether it is a ball bearing with a built-in contact angle."""
    return spec.type == "angular_contact_ball" or (
        spec.type == "thin_section_ball" and bool(spec.contact_angle_deg)
    )


def acts_both_ways(spec: BearingSpec) -> bool:
    """Tell whether it has two rows that face each other, in one bearing or as a matched pair."""
    return spec.arrangement != "tandem" and (spec.rows > 1 or spec.arrangement != "single")


def needs_opposing(spec: BearingSpec) -> bool:
    """Tell whether a radial load makes it push axially, so that another bearing must push back."""
    if spec.type == "thin_section_ball" and spec.row[2:3] == "X":  # four-point contact, such as KDX040
        return False
    return (is_angular(spec) or spec.type == "tapered_roller") and not acts_both_ways(spec)


def static_rating_or_guess_n(spec: BearingSpec) -> float:
    """Return C0, or a low guess from C. The guess feeds load factors and Cu, never the static safety."""
    return spec.c0_n or spec.c_n * (0.5 if spec.is_ball and not spec.is_thrust else 1.0)
