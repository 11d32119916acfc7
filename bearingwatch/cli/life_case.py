"""The options of `life` as a bearing's model and its duty, checked by the plant file's own rules."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from pydantic import ValidationError

from bearingwatch.analytics.duty import DutyStep
from bearingwatch.analytics.life.model import DutyModel
from bearingwatch.catalog.spec import BearingSpec
from bearingwatch.errors import FieldPath, InputError, did_you_mean
from bearingwatch.plant.duty import seated_models
from bearingwatch.plant.identity import BearingIdentity, resolve_spec
from bearingwatch.plant.mechanics import BearingMechanics, Drive, LubricantFields, MachineMechanics
from bearingwatch.plant.section import Section
from bearingwatch.plant.shafts import Seat

Options = Mapping[str, Any]  # those given, by the names of the command's parameters
Fields = TypeVar("Fields", bound=Section)


def _same(*names: str) -> dict[str, str]:
    return {name: name for name in names}


# For each part of the plant file: its field -> the option that fills it
_OPTIONS: dict[type[Section], dict[str, str]] = {
    BearingIdentity: _same("designation", "c_n", "c0_n", "cu_n"),
    BearingMechanics: {
        "radial_load_n": "radial_n",
        "axial_load_n": "axial_n",
        "rotating_load_n": "rotating_n",
    }
    | _same("moment_nm", "load_pattern", "min_load_ratio", "swing_deg", "temperature_c")
    | _same("environment", "cleanliness", "ec", "rotating_ring"),
    MachineMechanics: {"speed_rpm": "rpm"}
    | _same("kind", "power_kw", "rotor_mass_kg", "rotor_position_mm", "shock", "load_factor", "vertical"),
    Drive: {"type": "drive", "position_mm": "drive_position_mm", "factor": "drive_factor"}
    | _same("pitch_diameter_mm", "helix_angle_deg", "cone_angle_deg"),
    LubricantFields: {"name": "lubricant"} | _same("viscosity_40_mm2_s", "viscosity_100_mm2_s"),
}
_DUTY_FILE_OPTIONS = ("decimal", "sheet", "encoding")
# An option -> those of which it needs one, if it is to have any effect
_NEEDS = {
    **dict.fromkeys(_DUTY_FILE_OPTIONS, ("duty",)),
    **dict.fromkeys(("power_kw", "pitch_diameter_mm", "helix_angle_deg", "cone_angle_deg"), ("drive",)),
    **dict.fromkeys(("span_mm", "load_factor"), ("drive", "rotor_mass_kg")),
    **dict.fromkeys(("drive_position_mm", "rotor_position_mm"), ("span_mm",)),
    "drive_factor": ("drive",),
    "drive": ("power_kw",),
}
_SET_BY_DUTY_FILE = ("rpm", "radial_n", "rotating_n", "load_pattern", "drive", "rotor_mass_kg")
LINEAR_OPTIONS = ("stroke_mm", "cycles_per_min", "shaft_hrc")
_BESIDE_PLANT = {"plant", "rpm", "duty", "temperature_c", *_DUTY_FILE_OPTIONS}


class Case(NamedTuple):
    model: DutyModel
    steps: list[DutyStep]
    machine: tuple[tuple[DutyModel, DutyStep], ...] = ()  # all its bearings, for the system life
    from_plant: bool = False


def read_case(designation: str, options: Options) -> Case:
    _check_combination(options)
    if "plant" in options:
        return _plant_case(designation, options)
    if "rpm" not in options and "duty" not in options:
        raise InputError("give the speed with --rpm, or a duty file with --duty")
    model = _model(named_spec(designation, options), options)
    if "viscosity_mm2_s" in options:
        model = DutyModel(model.spec, replace(model.conditions, viscosity_mm2_s=options["viscosity_mm2_s"]))
    return Case(model, _duty_steps(options) if "duty" in options else [DutyStep(1.0, options["rpm"])])


def in_options(note: str) -> str:
    """Turn a note's hints, which name the plant file's fields, into the command's options."""
    note = note.replace("Name the lubricant", "Give --lubricant").replace("gear drive", "gear as --drive")
    note = note.replace("Without position_mm", "Without --span-mm")
    others = _same("c0_n", "c_n", "power_kw", "rotor_mass_kg")
    return _in_flags(note, _OPTIONS[BearingMechanics] | _OPTIONS[LubricantFields] | others)


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def _check_combination(options: Options) -> None:
    for name, value in options.items():
        if isinstance(value, float) and not math.isfinite(value):
            raise InputError(f"{flag(name)}: {value} is not a finite number")
        if name in ("rpm", "viscosity_mm2_s", "span_mm", "c_n", "c0_n", "cu_n") and not 1e-6 <= value <= 1e9:
            raise InputError(f"{flag(name)} must be above 0 and at most 1e9, not {value:g}")
        if name in LINEAR_OPTIONS:
            raise InputError(f"{flag(name)} is for a linear bearing, given by its designation")
        if "plant" in options and name not in _BESIDE_PLANT:
            raise InputError(f"{flag(name)} cannot go with --plant: put it in the plant file")
        if "duty" in options and name in _SET_BY_DUTY_FILE:
            raise InputError(f"{flag(name)} cannot go with --duty, whose file gives the speeds and loads")
        if name in _NEEDS and not any(needed in options for needed in _NEEDS[name]):
            raise InputError(f"{flag(name)} needs {' or '.join(map(flag, _NEEDS[name]))}")
    if "span_mm" in options and "drive" in options and "drive_position_mm" not in options:
        raise InputError("with --span-mm, give the drive's place with --drive-position-mm")


def _section(section: type[Fields], options: Options, **more: object) -> Fields | None:
    """Return the part of a plant file that the options fill, or None where they give nothing for it."""
    names = _OPTIONS[section]
    fields = {field: options[option] for field, option in names.items() if option in options}
    fields |= {field: value for field, value in more.items() if value is not None}
    try:
        return section.model_validate(fields) if fields else None
    except ValidationError as error:
        first = error.errors()[0]
        problem = first["msg"].removeprefix("Value error, ").replace("Input should", "should")
        if not first["loc"]:
            raise InputError(_in_flags(problem, names)) from None
        field = str(first["loc"][0])
        raise InputError(f"{flag(names.get(field, field))}: {problem}, not {first['input']!r}") from None


def _in_flags(message: str, names: Mapping[str, str]) -> str:
    for field, option in names.items():
        if "_" in field:
            message = message.replace(field, flag(option))
    return message


def named_spec(designation: str, options: Options) -> BearingSpec:
    own: tuple[BearingSpec, ...] = ()
    if "catalogue" in options:
        from bearingwatch.catalog.own import read_catalogue

        own = read_catalogue(Path(options["catalogue"]))
    spec = resolve_spec(_section(BearingIdentity, options, designation=designation) or BearingIdentity(), own)
    if spec.missing:
        raise InputError(spec.notes[0].replace("Give its c_n", "Give --c-n, or its c_n"))
    return spec


def _model(spec: BearingSpec, options: Options) -> DutyModel:
    """Seat the bearing at position 0 of a shaft; a like one at the span's end takes its share."""
    if options.get("drive") == "spiral_bevel_gear":
        raise InputError("describe a spiral bevel gear in a plant file, and use --plant")
    machine = _section(MachineMechanics, options, drive=_section(Drive, options)) or MachineMechanics()
    span_mm = options.get("span_mm")
    bearing = _section(
        BearingMechanics,
        options,
        lubricant=_section(LubricantFields, options),
        position_mm=span_mm and 0.0,
        locating=True,
        radial_load_n=0.0 if "duty" in options else None,
    )
    seats = [Seat(0, "this bearing", bearing or BearingMechanics(), spec)]
    if "drive" in options or "rotor_mass_kg" in options:
        seats.append(Seat(1, "the other bearing", BearingMechanics(position_mm=span_mm), spec))
    try:
        return seated_models(machine, seats)[0]
    except InputError as error:
        raise InputError(_located(error.path, _in_flags(str(error), _OPTIONS[BearingMechanics]))) from None


def _located(path: FieldPath, message: str) -> str:
    field = str(path[-1]) if path else ""
    return f"{flag(field)}: {message}" if field in _OPTIONS[BearingMechanics] else message


def _duty_steps(options: Options) -> list[DutyStep]:
    from bearingwatch.files.duty_table import read_duty
    from bearingwatch.files.options import TableOptions

    if options.get("decimal", "point") not in ("point", "comma"):
        raise InputError(f"--decimal: should be 'point' or 'comma', not {options['decimal']!r}")
    table_options = TableOptions(**{name: options[name] for name in _DUTY_FILE_OPTIONS if name in options})
    usual = {"temperature_c": options["temperature_c"]} if "temperature_c" in options else {}
    steps = [DutyStep(**usual | row) for row in read_duty(Path(options["duty"]), table_options)]
    for number, step in enumerate(steps, start=1):
        if step.temperature_c is not None and not -100 <= step.temperature_c <= 400:
            raise InputError(f"{options['duty']}, step {number}: temperature_c must be from -100 to 400")
        if step.radial_load_n is not None and step.radial_load_n < 0:
            raise InputError(f"{options['duty']}, step {number}: radial_load_n must not be negative")
    return steps


def _plant_case(bearing_id: str, options: Options) -> Case:
    from bearingwatch.plant.load import load_plant

    _section(BearingMechanics, options)  # checks the temperature
    assets = load_plant(Path(options["plant"])).assets
    if (asset := assets.get(bearing_id)) is None:
        raise InputError(
            f"the plant has no bearing with the id {bearing_id!r}.{did_you_mean(bearing_id, assets)}"
        )
    if "duty" in options:
        return Case(asset.duty, _duty_steps(options), from_plant=True)
    speed_rpm = options.get("rpm", asset.nominal_speed_rpm)
    if not speed_rpm:
        raise InputError(f"the machine '{asset.machine.id}' has no speed_rpm: give --rpm")
    step = DutyStep(1.0, speed_rpm, temperature_c=options.get("temperature_c"))
    machine_rpm = speed_rpm / asset.bearing.speed_ratio
    machine = tuple(
        (
            assets[each.id].duty,
            step if each is asset.bearing else DutyStep(1.0, machine_rpm * each.speed_ratio),
        )
        for each in asset.machine.bearings
        if assets[each.id].spec.is_rated
    )
    return Case(asset.duty, [step], machine, from_plant=True)
