"""The fields of a machine and of a bearing that the form offers, in a planner's words."""

from typing import get_args

from bearingwatch.api.pages.fields import Field
from bearingwatch.catalog.spec import BearingType

BY_POWER = "by_power"  # stands for the vibration class that the power suggests
DRIVES = {
    "": "Not known",
    "coupling": "Coupling",
    "v_belt": "V-belt",
    "timing_belt": "Timing belt",
    "flat_belt": "Flat belt",
    "chain": "Chain",
    "spur_gear": "Spur gear",
}
VIBRATION_CLASSES = {
    "": "Not known: the most lenient limits",
    BY_POWER: "From the power",
    "class1": "Small, up to 15 kW",
    "group2_rigid": "15 to 300 kW, rigid base",
    "group2_flexible": "15 to 300 kW, flexible base",
    "group1_rigid": "Over 300 kW, rigid base",
    "group1_flexible": "Over 300 kW, flexible base",
    "class2": "Class II of the older standard",
    "class3": "Class III of the older standard",
    "class4": "Class IV of the older standard",
}
MEASURED = {"sensor": "By a sensor", "by_hand": "By hand, on the round", "never": "Not at all"}
_CRITICALITIES = {"normal": "Normal", "high": "High: a failure stops production", "low": "Low"}
_TYPES = {"": "From the designation"} | {
    name: name.replace("_", " ").capitalize() for name in sorted(get_args(BearingType))
}

VISCOSITY = Field(
    "viscosity_40_mm2_s", "Viscosity at 40 °C", "number", "mm²/s", "Of the oil, or the grease’s base oil."
)
DRIVE_FIELDS = (
    Field("drive", "Drive", "choice", choices=DRIVES),
    Field("pitch_diameter_mm", "Pulley or sprocket diameter", "number", "mm", "Of the one on this shaft."),
)
MACHINE_FIELDS = (
    Field("name", "Name", hint="As people call it, such as Feed pump 2."),
    Field("area", "Area", hint="The round goes area by area."),
    Field("speed_rpm", "Speed", "number", "rpm", "From the nameplate. For a joint, swings a minute."),
    Field("power_kw", "Power", "number", "kW"),
    Field("criticality", "Criticality", "choice", choices=_CRITICALITIES),
    Field(
        "vibration_class",
        "Vibration limits",
        "choice",
        hint="“From the power” assumes a rigid base.",
        choices=VIBRATION_CLASSES,
    ),
    Field("next_stop", "Next planned stop", "date", hint="If it is not the site’s."),
    Field("round_order", "Place on the round", "number", hint="Low numbers come first."),
    Field("rotor_mass_kg", "Mass of the rotor", "number", "kg"),
    Field("lubricant", "Grease or oil", hint="A grease’s name, or an oil such as ISO VG 68."),
    VISCOSITY,
    Field("poles", "Motor poles", "number"),
    Field("vanes", "Vanes or blades", "number"),
    Field("inverter", "Fed by an inverter", "switch"),
    Field("vertical", "Upright shaft", "switch"),
)
RATING_FIELDS = (
    Field("type", "Type", "choice", choices=_TYPES),
    Field("bore_mm", "Bore", "number", "mm"),
    Field("outside_mm", "Outside diameter", "number", "mm"),
    Field("width_mm", "Width", "number", "mm"),
    Field("c_n", "Dynamic rating C", "number", "N"),
    Field("c0_n", "Static rating C0", "number", "N"),
)
BEARING_FIELDS = (
    Field("name", "Position"),
    Field("designation", "Designation", hint="As on the bearing, such as 6310-2Z."),
    Field("measured", "Measured", "choice", choices=MEASURED),
    Field("installed", "Fitted on", "date", hint="If you know. Life counts from here."),
    Field("last_greased", "Last greased", "date", hint="Empty is when it was fitted."),
    Field("measure_every_d", "Measured by hand every", "number", "days", "Empty is 30."),
    Field("speed_ratio", "Speed over the machine’s", hint="Such as 19/83 for an output shaft. Empty is 1."),
    Field("swing_deg", "Swing, end to end", "number", "°"),
    Field("radial_load_n", "Radial load", "number", "N"),
    Field("axial_load_n", "Axial load", "number", "N"),
    Field("moment_nm", "Moment", "number", "N·m"),
    Field("temperature_c", "Usual temperature", "number", "°C"),
    Field(
        "environment", "Surroundings", "choice", choices={"normal": "Normal", "dusty": "Dusty", "wet": "Wet"}
    ),
    Field("lubricant", "Its own grease or oil"),
    VISCOSITY,
    Field("regrease_interval_d", "Your own greasing interval", "number", "days"),
    Field("regrease_quantity_g", "Your own grease amount", "number", "g"),
    *RATING_FIELDS,
)
# These stand in view. The others do once they have a value, or where a template asks for them.
USUAL = (
    "name",
    "area",
    "speed_rpm",
    "criticality",
    "vibration_class",
    "designation",
    "measured",
    "installed",
)
LABELS = {each.name: each.label for each in (*BEARING_FIELDS, *MACHINE_FIELDS, *DRIVE_FIELDS)}
