# What each key means: by model, then by table of the reference. Keys that share a row are parted by spaces.
# Defaults, choices and the keys of small inner blocks are added from the models.

plant.model:PlantFile:
  site:
    site name: The site's id, as in MQTT topics, and its full name.
    timezone: The time zone of this file and the pages.
    url: The address of the pages, for links and QR labels.
    next_stop: The next planned stop.
    display: "Units on pages and in notices: `temperature` in `C` or `F`, `velocity` in `mm/s` or `in/s`."
    retention: "[How long data is kept](#retention)."
    mqtt_events: The events that MQTT may log. Without this key, all.
    catalogue: "[Your own catalogue file](designations.md#your-own-catalogue)."
    machines sources: Lists of [machines](#machine) and [sensor sources](sources.md).
    notices: "`routes` lists the [recipients](#recipient). `digest_at` (07:00) is the time of the daily digest. A notice waits `gather_s` (20) for related alerts."
    rules rule_files: "[Changed limits and your own rules](rules.md). `rules` also works on a machine or bearing."
    silent_after_s: How long a bearing may send nothing. Normally learned. Also works on a machine or bearing.

plant.model:Machine:
  machine:
    id name area: An id has up to 64 letters, digits, `_`, `-` and `.`. The rest is free text.
    bearings: List them from the motor to the driven end.
    kind required_life_h: The kind sets the required life, unless you give it.
    criticality: Orders jobs and the plan.
    next_stop rules silent_after_s: As on the site.
    lubricant: For its bearings that are not sealed. A [name](../method/lubrication.md#lubricants), or a block.
    speed_rpm power_kw: Nominal speed and transmitted power. Measured values replace them.
    vibration_class: Sets the zones, after ISO 10816-3 and 10816-1. Without it, the most tolerant group applies.
    running_above_mm_s running_above_g: Vibration that means "running". Normally learned.
    run_up_s: Nothing is judged for this long after a start.
    round_order: Low numbers come first on the measuring round.
    inverter: An inverter feeds the motor, so bearing currents are a possible cause.
    drive: One [drive](#drive) or a list. Each carries the whole power.
    rotor_mass_kg rotor_position_mm: The rotor. It sits midway unless you say.
    forces: Other steady forces, such as a known belt tension.
    shock load_factor: Drive and rotor loads count 1.1 times for `none`, 1.6 for `light` and 2.5 for `heavy`, or by your factor.
    vertical: The shaft is vertical. Its rotor's weight is thrust, and positions count upwards.
    shaft_warmer_k: How much warmer the shaft runs than the frame.
    poles mains_hz: Of the motor. Without `mains_hz`, `50` and `60` are both tried.
    vanes: Vanes or fan blades, on the last bearing's shaft.
    gears: "`driver` and `driven` name the shafts. `teeth` is like `19/83`, the driver's first."
    belts: "`driver`, `driven`, `pulleys_mm` (the driver's first) and `length_mm`."
    couplings: "`driver`, `driven` and `elements`: the number of jaws, pins or bolts."
    shafts: Shafts with their own speed or vanes.

plant.model:Bearing:
  bearing:
    id name designation: The id is unique on the site. See [designations](designations.md).
    installed last_greased: Life and grease count from these dates, or else from the first reading.
    measured measure_every_d: "`sensor`, `never`, or `by_hand` every so many days."
    measured_at: Another bearing of the machine, whose vibration sensor serves this one too. Without waveforms, a rise alerts on both.
    shaft speed_ratio: Its shaft, and that shaft's speed over the machine's, such as `19/83`.
    rotating_ring: "`inner`, or `outer` for idlers, sheaves and wheels."
    swing_deg: The end-to-end angle of a swinging shaft. Speed is then full swings a minute.
    radial_load_n axial_load_n moment_nm: Nominal loads, used as given.
    rotating_load_n: A load that turns with the shaft, such as unbalance.
    load_pattern min_load_ratio: How the load varies. The loads above are then its peaks. The ratio is lowest over peak.
    axial_duty: How long a cylindrical roller bearing carries thrust.
    position_mm: Its place along the shaft. Give it on exactly two radial bearings.
    locating: It takes the shaft's thrust.
    opposed_to: The other bearing of a tapered or angular contact pair. Give `axial_load_n` on the one that outside thrust presses on.
    temperature_c: Used when none is measured. Otherwise 70 °C is assumed.
    environment: Shortens regreasing and life.
    cleanliness ec: A level, or the contamination factor itself.
    lubricant: Replaces the machine's.
    regrease_range: Which end of the maker's range to use.
    regrease_interval_h regrease_interval_d regrease_quantity_g: Your own schedule. Either interval replaces the maker's, and is not corrected for speed or heat. In oil, it sets the oil change.
    high_precision min_static_safety max_temperature_c: Tighten or replace the limits.
    shaft_fit housing_fit: From the drawing, such as `k6`, or `"+38/+25"` in µm.
    inner_ring_warmer_k: How much warmer it runs than the outer ring.
    rules silent_after_s: As on the site.
  ratings:
    maker: Who made it. This alone does not change the rating.
    type: ""
    bore_mm outside_mm width_mm rows contact_angle_deg pitch_diameter_mm: Sizes. An insert's width is its inner ring's.
    c_n c0_n cu_n f0: Dynamic rating, static rating, fatigue load limit and static factor.
    limiting_speed_rpm limiting_speed_oil_rpm: With grease, and with oil.
    sealing: ""
    e y1 y2 y0: Load factors. A single tapered row's Y is `y2`.
    axial_directions: "A cylindrical roller's ribs: `0` (NU, N), `1` (NJ, NF) or `2` (NUP)."
    geometry: One row of rolling elements.
    orders: Defect frequencies over shaft speed. The two races are enough.

plant.mechanics:Drive:
  drive:
    type: ""
    pitch_diameter_mm position_mm shaft: Its size and place.
    direction_deg: Where it pulls the shaft. 0 is down, counted with the rotation. If not given, the worst case.
    factor: Replaces the middle of Koyo's belt or gear factors.
    pressure_angle_deg helix_angle_deg cone_angle_deg: For gears that have them.
    spiral: The driving gear's hand and rotation, seen from behind the apex.
    role: This gear is `driven` or `driving`.
    thrust: "`forward` is towards larger positions; otherwise `backward`. For a bevel gear, the way from its apex to its back."

plant.notices:Route:
  recipient:
    name to: A name, and an [Apprise](https://github.com/caronc/apprise) address.
    webhook secret: A [signed webhook](http-api.md#webhooks), in place of `to`.
    severity: From this severity up, alerts go at once.
    digest: Lesser alerts come once a day.
    after_min: Send only alerts that stay unacknowledged this long.
    sites machines categories: Send only these.

plant.retention:Retention:
  retention:
    readings_days: After this, each hour's low, mean and high remain.
    hourly_days: After this, each day's remain.
    waveforms_days: After this, one a day remains; after `readings_days`, one a month.

plant.sources:Source:
  source:
    preset topic: The topic may hold `+` and `#`. Your keys replace the preset's.
    bearing machine: All messages belong to this one.
    devices: Maps device ids to bearings or machines. `null` skips a device.
    device: The path of the device's id. Otherwise the id is what the wildcards matched.
    each root: The path of a list of records, and where the fields' paths start.
    time time_format: The path of the time. `auto` is RFC 3339 or epoch. Also `local`, or a `strptime` pattern.
    temperature_unit: The path of the unit.
    valid: A quality flag. Without bounds, it must be true, 1, `ok`, `Good` or 192.
    rebirth: Asks a Sparkplug node for missed metric names. Bearingwatch sends equipment no other command.
    fields: The values to take, as below.

plant.sources:Mapped:
  field:
    quantity: A [quantity](mqtt.md#readings), or `waveform`.
    path: Such as `a.b`, `list[0]`, `list[id=Pump1].v` or `a["odd.key"]`. Empty for a bare value.
    axis bearing machine: Whose value it is.
    bytes: "A number within bytes: `at` (the first byte, from 0), `type` (such as `int16`), `order` (`big`, `little`), `encoding` (`hex`, `base64`, `registers`, `octets`, `raw`), `swap_words`."
    signed_bits scale offset unit: Applied in this order. `signed_bits` is `8`, `16` or `32`.
    error_codes: Raw numbers that mean "no value". `[]` turns the built-in ones off.
    valid: As on the source, with `path`, `bytes`, `equals`, `at_least`, `at_most` and `meaning`.
    sample_rate_hz sample_rate_path: A waveform needs one of these, and a unit.

rules.model:RuleFields:
  rule:
    signal raise_above raise_below: What it watches, and the limit. The limit itself raises nothing.
    clear_below clear_above deadband: Where it clears. A deadband is a width, or a share such as `10%`.
    hold_s hold_samples: Both must be met before it raises.
    clear_hold_s clear_hold_samples: The same for clearing. An alert that keeps returning clears more slowly.
    severity: "`info`, `warning` or `critical`."
    title action within_h: What it says, what to do, and by when. `{regrease}` becomes the grease and grams.
    escalate: A block for `warning` or `critical`. `off` drops one.
    enabled category: Whether it is on, and where it is listed.
    only_if unless: "Other signals that must be `above` or `below` a value, as in `{speed_rpm: {above: 100}}`."
    yields_to: Rules that make this one needless.
    cleared_by: Logged work that ends it.
    routine: Planned work, which counts less towards health.
    rule_of_thumb: Gives only one note for a bearing that has always run this hot.
    evidence causes tables: More signals to show, weights of causes, and rows of the makers' tables.
    on_missing: Always `keep_state`. Missing data never clears an alert.

simulators.script:SiteScript:
  simulated-site:
    seed start days: The same seed and start give the same messages. Without `start`, the scenario ends now.
    ambient: The weather.
    mains_hz sensor next_stop_day: Hum, the [sensors](#sensors), and the next planned stop.
    batch_h live_every_s: History travels in lists of this span. Live readings come this often.
    other_alerts: "`allow`, or `forbid` to fail on an unexpected alert."

simulators.script:MachineScript:
  simulated-machine:
    count: Makes that many machines.
    shifts: Working hours, with `days` (such as `weekdays`), `start_h` and `hours`.
    profile: Repeating steps, as shares of nominal.
    drive: Random speeds.
    states state_h: Ways of running, drawn at random.
    stops trips_per_week: Planned and random stops.
    bursts: Short runs.
    wind_driven power_kw next_stop_day: A wind turbine; the nominal power; the next planned stop.
    load_exponent load_swing vibration_swing: How load follows speed, and how much load and vibration wander.
    floor: Shaking from the neighbours.
    sensor faults: Apply to all its bearings.

simulators.script:BearingScript:
  simulated-bearing:
    age_days greased_days_ago regrease_every_days regrease_until_day: Its age and its greasing round.
    repairs: "`kind` (`regrease` or `replace`) and `day`."
    velocity_mm_s rolling_g temperature_rise_k resonance_hz: Healthy levels. Normally drawn at random.
    thermal_lag_minutes thermostat_c sun_k: The housing's lag, an oil cooler, and the sun at noon.
    mesh_order gravity_g: Teeth or vanes that the plant file omits, and gravity on the sensor's axis.
    sensor faults: See below.
    recordings: Plays a folder of recorded waveforms, in the order of their names.
    expect: Alerts that must come.
    allow forbid: Lists of categories or rules.

simulators.script:Fault:
  simulated-fault:
    kind: ""
    day grow_days until_day: When it begins, how long it grows, and when it ends.
    severity: 0.1 is early, 0.3 plain and 1 near failure.

simulators.script:Sensor:
  simulated-sensor:
    every_s scatter only_running: How often and how noisily it reports, and whether it skips standstill.
    sends: The quantities.
    axes: A reading for each of `x`, `y` and `z`.
    waveform_every_h waveform_s sample_rate_hz range_g: Its waveforms.
    faults: See the next table.

simulators.script:SensorFault:
  simulated-sensor-fault:
    kind: ""
    day hours every_days share: When, how long, how often, and the share of readings hit.
    offset_s gain: For `wrong_clock` and `moved`.
