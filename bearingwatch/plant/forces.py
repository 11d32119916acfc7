"""The forces that a machine's drives and rotor put on one of its shafts."""

import math

from bearingwatch.analytics.loads import drives
from bearingwatch.analytics.loads.loading import Step
from bearingwatch.analytics.loads.shaft import ShaftForce
from bearingwatch.errors import InputError
from bearingwatch.measurements import STANDARD_GRAVITY_M_S2
from bearingwatch.plant.mechanics import MAIN_SHAFT, Drive, MachineMechanics


def drives_on(machine: MachineMechanics, shaft: str) -> dict[int, Drive]:
    """Return the drives that load the shaft, by their place in the machine's list."""
    listed = enumerate(machine.drive)
    return {place: drive for place, drive in listed if drive.shaft == shaft and drive.type != "coupling"}


def forces_on(
    machine: MachineMechanics, shaft: str, speed_rpm: float
) -> tuple[list[ShaftForce], float, list[Step]]:
    """Return the forces on a shaft, its rated torque, and how they were found."""
    load_factor = machine.load_factor or drives.default_load_factor(machine.shock)
    forces, working, torque_nm = [], [], 0.0
    if own_drives := drives_on(machine, shaft):
        if not machine.power_kw or not speed_rpm:
            missing = "speed_rpm" if machine.power_kw else "power_kw"
            raise InputError(f"the load from a drive needs the machine's nominal {missing}", ("drive",))
        torque_nm = drives.torque_nm(machine.power_kw, speed_rpm)
        text = f"T = 9549 × {machine.power_kw:g} kW / {speed_rpm:,.6g} rpm = {torque_nm:,.1f} N·m"
        working.append(Step("Torque", text, "NTN eq. 9.1"))
    for drive in own_drives.values():
        force, step = _drive_force(drive, load_factor, torque_nm)
        forces.append(force)
        working.append(step)
    if machine.rotor_mass_kg and shaft == MAIN_SHAFT:
        weight_n = load_factor * machine.rotor_mass_kg * STANDARD_GRAVITY_M_S2
        radial_n, axial_n = (0.0, -weight_n) if machine.vertical else (weight_n, 0.0)
        forces.append(
            ShaftForce(radial_n, axial=axial_n, position_mm=machine.rotor_position_mm, direction_deg=0)
        )
        text = f"{machine.rotor_mass_kg:g} kg × g × load factor {load_factor:.3g} = {weight_n:,.0f} N"
        working.append(Step("Rotor weight", text, "Koyo eq. 5-12, table 5-6"))
    forces += [
        ShaftForce(
            each.radial_n, axial=each.axial_n, position_mm=each.position_mm, direction_deg=each.direction_deg
        )
        for each in machine.forces
        if each.shaft == shaft
    ]
    return forces, torque_nm, working


def _drive_force(drive: Drive, load_factor: float, torque_nm: float) -> tuple[ShaftForce, Step]:
    factor = drive.factor or drives.default_drive_factor(drive.type)
    diameter_mm = drive.pitch_diameter_mm or math.inf
    radial, tangential, axial, arm_mm = drives.drive_forces(
        drive.type,
        diameter_mm,
        factor * load_factor,
        pressure_angle_deg=drive.pressure_angle_deg,
        helix_angle_deg=drive.helix_angle_deg or 0.0,
        cone_angle_deg=drive.cone_angle_deg or 0.0,
        spiral=drive.spiral,
        driven=drive.role == "driven",
    )
    force = ShaftForce(
        radial,
        # The mesh lies opposite `radial`, where the teeth move a quarter turn behind it.
        -tangential if drive.role == "driven" else tangential,
        axial if drive.thrust == "forward" else -axial,
        arm_mm,
        drive.position_mm,
        drive.direction_deg,
        follows_torque=True,
    )
    text = (
        f"Kt = 2 T / {diameter_mm:g} mm = {2000 * torque_nm / diameter_mm:,.0f} N; "
        f"with drive factor {factor:.3g} and load factor {load_factor:.3g}, "
        f"{math.hypot(radial, tangential) * torque_nm:,.0f} N radial"
    )
    text += f" and {abs(axial) * torque_nm:,.0f} N axial" if axial else ""
    return force, Step(drive.type.replace("_", " ").capitalize(), text, drives.drive_source(drive.type))
