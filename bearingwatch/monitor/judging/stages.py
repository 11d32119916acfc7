"""A reading's way: operation, quality, limits, normal, evidence and rules, in this order.

It takes one instant after another and looks at nothing later. So the same readings and events always give
the same conditions, and late ones are dealt with by going through again from a checkpoint.
"""

from collections.abc import Mapping, Sequence
from math import inf
from weakref import proxy

from bearingwatch.analytics.condition.heat import Measured
from bearingwatch.analytics.condition.levels import duty_of
from bearingwatch.analytics.vibration.result import PARTS, Analysis
from bearingwatch.measurements import Event, Reading
from bearingwatch.monitor.judging.conditions import Conditions, Known, answers
from bearingwatch.monitor.judging.judged import Judged
from bearingwatch.monitor.judging.limits import LimitStage
from bearingwatch.monitor.judging.quality import NO_SIGNAL, Sensor, Trace, Values
from bearingwatch.monitor.judging.trends import HEAT_SPACING_S, WAVEFORM_PREFIX, Trends
from bearingwatch.monitor.operation.held import FORGOTTEN_S, LONG_WEEKEND_S, Motion
from bearingwatch.monitor.operation.observer import MOST_AXES, WARM_UP_S, Insights, Run
from bearingwatch.plant.assets import Asset
from bearingwatch.rules.book import RuleSet
from bearingwatch.rules.signals import SHARES
from bearingwatch.storage.expected import Expected
from bearingwatch.storage.operation import Observation
from bearingwatch.times import DAY_S, HOUR_S

WAVEFORM_KEEPS_S = 14 * DAY_S

Analysed = tuple[Analysis, int | None]  # with the waveform's id


class Stages:
    """`outside` gives the signals that do not come of readings. `band` collects what is to be stored."""

    def __init__(self, asset: Asset, rules: RuleSet, state: Judged, outside: Known) -> None:
        self.asset, self.state, self._outside = asset, state, outside
        this = proxy(self)  # no circle of references
        self.conditions = Conditions(state.conditions, rules, lambda signal: this.known(signal))
        self.operating = state.observer.held.operating(asset)
        self.band: list[Expected] = []
        self._by_hand = asset.bearing.measured != "sensor"
        self._run_up_s = 0.0 if self._by_hand else asset.machine.run_up_s
        self._limits = LimitStage(asset, state, self.conditions)
        self._after_gap = False
        self._load: float | None = None  # where it is measured, as a force or as a power

    def is_late(self, readings: Sequence[Reading]) -> bool:
        """Whether readings of one instant belong before something that has been judged."""
        state, time_s = self.state, readings[0].time_s
        if time_s != state.time_s or time_s == state.event_s:
            return time_s <= state.time_s
        for reading in readings:
            traces = state.sensors.get(channel_of(reading), Sensor()).traces
            if state.observer.held.contradicts(reading) or any(
                trace.time_s == time_s and getattr(reading, name) is not None
                for name, trace in traces.items()
            ):
                return True
        return False

    def observe(self, readings: Sequence[Reading], hindsight: Insights) -> Observation:
        """Return what the readings of one instant tell of the machine. `judge` follows."""
        state, observer = self.state, self.state.observer
        held, insights = observer.held, observer.insights
        pause_s = readings[0].time_s - (held.time_s or readings[0].time_s)
        self._after_gap = pause_s > held.longest_hold_s and not self._by_hand
        seen = observer.observe(readings, self.asset, hindsight)
        if self._after_gap and pause_s > FORGOTTEN_S:
            self._forget()
        if insights is not observer.insights and _has_new(observer.insights, hindsight):
            # What has just turned out to be standstill was taken for running.
            state.trends, state.conditions.values = Trends(), {}
        return seen

    def judge(self, readings: Sequence[Reading], motion: Motion, analyses: Mapping[str, Analysed]) -> None:
        state, time_s, by_hand = self.state, readings[0].time_s, self._by_hand
        state.time_s = time_s
        state.instants += 1
        if time_s < state.learning_since_s:
            state.learning_since_s = time_s
        self._follow_operation(motion)
        if settled := state.run.has_run(self._run_up_s):
            self._limits.take_duty(self.operating, by_hand)
        heated, shaken, at_once = [], [], False
        for reading in readings:
            if reading.battery_pct is not None:
                self.conditions.take({"battery_pct": reading.battery_pct}, time_s, at_once=by_hand)
            name, analysed = reading.axis, None
            if reading.from_waveform:
                name, analysed = channel_of(reading), analyses.get(name)
            if (sensor := state.sensors.get(name)) is None:
                if len(state.sensors) >= MOST_AXES:
                    continue
                sensor = state.sensors[name] = Sensor()
            is_sound = analysed is None or self._check_waveform(sensor, name, analysed[0])
            noted, is_rare = sensor.note(reading) if is_sound else ({}, False)
            is_lone = is_rare or by_hand
            if settled or (is_lone and motion.running):
                # A waveform has checks of its own.
                trusted = sensor.screen(name, noted, self.conditions, is_lone or analysed is not None)
                self._limits.take_running(sensor, name, noted, motion, is_lone)
            else:
                at_rest = motion.running is False and self.operating.speed_source != "vibration"
                self._limits.take_standstill(sensor, name, noted, at_rest)
                # Until a louder state shows, what is guessed to be standstill may be quiet running.
                trusted = noted if motion.basis == "quiet" else {}
            if trusted and motion.running is not None:
                temperature_c = trusted.pop("temperature_c", None)
                if temperature_c is not None and self._learn_heat(
                    sensor, name, temperature_c, motion, is_lone
                ):
                    heated.append(name)
                if trusted and self._learn_levels(sensor, name, trusted, motion, is_lone):
                    shaken.append(name)
            if analysed and settled and self._take_waveform(sensor, name, analysed, motion, is_lone):
                shaken.append(name)
            at_once = at_once or is_lone
        if (heated or shaken) and motion.running:
            self._weigh_evidence(heated, shaken, at_once)

    def apply(self, event: Event) -> None:
        """Take logged work, after the readings of its instant."""
        state, rules = self.state, self.conditions.rules.by_id
        state.time_s = state.event_s = event.time_s
        self.conditions.end(lambda rule_id, _: answers(event, rules[rule_id]))
        if event.kind == "regreased":
            state.regreased_s = event.time_s
            state.trends.forget_waiting()
        if event.kind not in ("replaced", "relearn"):
            return
        state.trends, state.waveform, state.learning_since_s = Trends(), None, event.time_s
        state.conditions.relapses, state.conditions.noted_s, state.conditions.values = {}, {}, {}
        if event.kind == "replaced":
            state.shaken_at_rest = False
        else:
            state.sensors = {}
            state.observer.forget_sensors()

    def known(self, signal: str) -> float | None:
        """Return a signal's latest value; of several axes, the worst."""
        state, rates = self.state, self.operating.rates
        match signal:
            case "velocity_rms_mm_s" | "acceleration_rms_g" | "temperature_c":
                return max(
                    (each.value for each in self.newest(signal) if each.value is not None), default=None
                )
            case "since_regrease_h":
                return self._hours_after_regrease(state.time_s)
            case "warm_after_regrease_h":
                return self._hours_after_regrease(state.trends.warm_since_s)
            case "assumed_load":
                return (rates.load_source if rates else self.asset.duty.loading.source) == "assumed"
            case "usual_heat":  # the makers' rule of thumb is for grease; oil also cools, or is kept warm
                recent_c = [each.warming.recent_c for each in state.sensors.values() if each.warming]
                is_oiled = self.asset.duty.grease.task == "oil"
                return is_oiled or state.trends.is_usual_heat(max(recent_c, default=0.0), state.time_s)
            case "shaken_at_rest":
                return state.shaken_at_rest
            case "over_ambient_k" | "ambient_c" if (
                state.observer.held.motion or Motion("nothing", None)
            ).ambient_c is None:
                return None
        if signal in SHARES:
            name = signal.removesuffix("_share")
            waveforms = (
                each for key, each in state.trends.channels.items() if key.startswith(WAVEFORM_PREFIX)
            )
            return max((each.shares.get(name, 0.0) for each in waveforms), default=None)
        value = state.conditions.values.get(signal)
        return self._outside(signal) if value is None else value

    def newest(self, quantity: str) -> list[Trace]:
        """Return the axes that sent this quantity last, unless that has expired."""
        traces = [each.traces[quantity] for each in self.state.sensors.values() if quantity in each.traces]
        newest_s = max([each.time_s for each in traces], default=0.0)
        return [
            each
            for each in traces
            if newest_s - each.time_s < HOUR_S
            and (
                self._by_hand
                or (self.state.run.time_s or 0.0) - newest_s < max(LONG_WEEKEND_S, 3 * each.pauses_s[0])
            )
        ]

    def _forget(self) -> None:
        """After a very long silence. Damage outlasts it."""
        state = self.state
        self.conditions.stirred |= dict.fromkeys(state.conditions.by_rule)
        self.conditions.end(lambda _, each: each.signal != "damage_index")
        state.run, state.sensors, state.conditions.relapses = Run(), {}, {}
        if not state.trends.course.damaged:
            state.trends, state.conditions.values = Trends(), {}

    def _follow_operation(self, motion: Motion) -> None:
        state, held = self.state, self.state.observer.held
        run, time_s = state.run, state.time_s
        held.motion, was_stopped = motion, run.stopped
        operating = self.operating = held.operating(self.asset)
        rates = operating.rates
        self._load = (
            rates.equivalent_load_n
            if rates is not None and rates.load_source == "measured"
            else motion.power_kw
        )
        run.follow(time_s, operating, held.tells_motion())
        if (run.stopped and not was_stopped) or self._after_gap:
            state.trends.stop()
            if run.stopped:
                self.conditions.pause()
        if held.temperature_c is not None and time_s - state.trends.lags.time_s >= HEAT_SPACING_S:
            state.trends.follow_duty(motion, self._load, time_s, self._after_gap)

    def _check_waveform(self, sensor: Sensor, name: str, analysis: Analysis) -> bool:
        """Note its flaws, and return whether its levels are a measurement."""
        sensor.flaws = list(analysis.signal_faults)
        if not self.state.run.stopped:
            self.conditions.take({"waveform_faults": len(sensor.flaws)}, self.state.time_s, name)
        return "dead" not in sensor.flaws and "dropout" not in sensor.flaws

    def _learn_heat(self, sensor: Sensor, name: str, value_c: float, motion: Motion, at_once: bool) -> bool:
        if not (running_s := sensor.traces["temperature_c"].sample(HEAT_SPACING_S, at_once)):
            return False
        measured = Measured(
            motion.speed_rpm is not None, self._load is not None, motion.ambient_c is not None
        )
        return self.state.trends.add_heat(name, value_c, measured, running_s, at_once=at_once)

    def _learn_levels(self, sensor: Sensor, name: str, values: Values, motion: Motion, at_once: bool) -> bool:
        trends = self.state.trends
        if min(values.values()) <= NO_SIGNAL:
            values = {quantity: value for quantity, value in values.items() if value > NO_SIGNAL}
        if not values or not (
            running_s := sensor.traces[next(iter(values))].sample(trends.spacing_s(), at_once)
        ):
            return False
        if "acceleration_rms_g" in values and "acceleration_peak_g" in values:
            values["crest"] = values.pop("acceleration_peak_g") / values["acceleration_rms_g"]
        return trends.add_levels(
            name, values, duty_of(motion.speed_rpm, self._load), running_s, at_once=at_once
        )

    def _take_waveform(
        self, sensor: Sensor, name: str, analysed: Analysed, motion: Motion, at_once: bool
    ) -> bool:
        state, (analysis, waveform_id) = self.state, analysed
        tells = analysis.verdict in PARTS or analysis.impacts != "none" or bool(analysis.machine_faults)
        _, cited_s, cited_tells = state.waveform or (0, 0.0, False)
        if waveform_id and (tells or not cited_tells or state.time_s - cited_s > WAVEFORM_KEEPS_S / 2):
            state.waveform = waveform_id, state.time_s, tells
        if not sensor.flaws:
            trace = sensor.traces.get("acceleration_rms_g")
            duty = duty_of(motion.speed_rpm, self._load)
            running_s = DAY_S if at_once or trace is None else trace.running_s()
            lines = state.trends.add_waveform(name, analysis, duty, running_s, at_once=at_once)
            self.conditions.take(lines, state.time_s, name, at_once=at_once)
        return not sensor.flaws

    def _weigh_evidence(self, heated: list[str], shaken: list[str], at_once: bool) -> None:
        state, trends, take = self.state, self.state.trends, self.conditions.take
        if heated:
            warm = at_once or state.run.has_run(WARM_UP_S)
            take(trends.heat_signals(state.time_s, warm=warm), state.time_s, reassures=warm, at_once=at_once)
        if shaken := list(dict.fromkeys(shaken)):
            excess_k = state.conditions.values.get("temperature_excess_k", 0.0)
            signals = trends.vibration_signals(shaken, state.time_s, self.operating.speed_rpm, excess_k)
            take(signals, state.time_s, at_once=at_once)
        for name in dict.fromkeys(heated + shaken):
            self.band += trends.band(name, state.time_s)
            if name.startswith(WAVEFORM_PREFIX) and not state.sensors[name].flaws:
                shares = trends.channels[name].shares
                signals = {signal: shares.get(signal.removesuffix("_share"), 0.0) for signal in SHARES}
                take(signals, state.time_s, name, at_once=at_once)

    def _hours_after_regrease(self, time_s: float | None) -> float | None:
        given_s = self.asset.last_greased_s or inf
        greased_s = max(self.state.regreased_s or -inf, given_s if given_s <= self.state.time_s else -inf)
        return None if time_s is None or greased_s == -inf else (time_s - greased_s) / HOUR_S


def channel_of(reading: Reading) -> str:
    return WAVEFORM_PREFIX + reading.axis if reading.from_waveform else reading.axis


def _has_new(insights: Insights, hindsight: Insights) -> bool:
    return any(count > hindsight.get(name, (0.0, 0))[1] for name, (_, count) in insights.items())
