site: lab
notices:
  routes: [{name: shift, to: "mailto://127.0.0.1"}]
machines:
  - id: fan
    speed_rpm: 800
    vibration_class: group2_rigid
    bearings:
      - {id: b1, designation: "6308", installed: 2026-01-01, radial_load_n: 3500}
      - {id: b2, designation: UCP208, installed: 2026-01-01}
