"""From a topic to its decoder: the native one, or the plant file's sources."""

from collections import defaultdict
from collections.abc import Callable, MutableMapping

from paho.mqtt.matcher import MQTTMatcher

from bearingwatch.collector import native
from bearingwatch.collector.checks import Decoded, RefusedError
from bearingwatch.collector.events import allowed
from bearingwatch.collector.sources import makers
from bearingwatch.collector.sources.filters import subscriptions
from bearingwatch.collector.sources.fit import Fit, Hourly
from bearingwatch.collector.sources.mapper import Mapper
from bearingwatch.collector.sources.outcome import Outcome
from bearingwatch.collector.sources.plain import read_plain, read_raw
from bearingwatch.collector.sources.records import Record
from bearingwatch.measurements import Measurement, Message, Refusal
from bearingwatch.plant.assets import Plant

READERS: dict[str, Callable[[Message], list[Record]]] = {
    "plain": read_plain,
    "raw": read_raw,
    "ncd": makers.read_ncd,
    "iolink": makers.read_iolink,
    "kepware": makers.read_kepware,
    "esphome": makers.read_esphome,
}
_MOST_LEVELS = 100


class Router:
    """`memory` keeps what must outlive a restart. `publish` sends Sparkplug's rebirth requests."""

    def __init__(
        self,
        plant: Plant,
        memory: MutableMapping[str, bytes] | None = None,
        publish: Callable[[str, bytes], None] | None = None,
    ) -> None:
        self._site, self._prefix = plant.site, f"{native.PREFIX}/{plant.site}/"
        self._bearings = {f"{self._prefix}{name}/reading": name for name in plant.assets}  # by topic
        self._event_kinds = plant.file.mqtt_events
        machines = defaultdict(list)
        for asset in plant.assets.values():
            machines[asset.machine.id].append(asset)
        self._mappers: dict[str, list[Mapper]] = defaultdict(list)
        for source in plant.file.sources:
            mapper = Mapper(source, plant, machines)
            self._mappers[mapper.mapping.topic or ""].append(mapper)
        self._matcher = MQTTMatcher()  # type: ignore[no-untyped-call]
        for topic, mappers in self._mappers.items():
            self._matcher[topic] = mappers
        self._readers = dict(READERS)
        self._misspelt = Hourly()
        if any(
            mapper.mapping.reader == "sparkplug" for mappers in self._mappers.values() for mapper in mappers
        ):
            from bearingwatch.collector.sources.sparkplug import SparkplugReader  # protobuf is slow to load

            asking = any(source.rebirth for source in plant.file.sources)
            self._readers["sparkplug"] = SparkplugReader(
                {} if memory is None else memory, publish if asking else None
            )

    def topics(self) -> list[str]:
        return subscriptions([*native.topic_filters(self._site), *self._mappers])

    def decode(self, message: Message) -> Decoded:
        """Return what the message holds. What cannot be taken comes back as a Refusal."""
        topic = message.topic
        if (bearing := self._bearings.get(topic)) and (reading := native.plain_reading(bearing, message)):
            return [reading]
        if topic.startswith(self._prefix) and topic.endswith(native.KINDS):
            items = native.decode(message, self._site)
            if topic.endswith("/event"):
                return allowed(items, self._event_kinds, message)
            return items if len(items) == 1 else [item for item in items if self._is_news(item, message)]
        if mappers := self._mappers_of(topic):
            return self._through(mappers, message)
        if topic.startswith(f"{native.PREFIX}/"):
            return native.decode(message, self._site)
        return [Refusal("unmapped", "no source in the plant file has this topic", topic, message.payload)]

    def fits(self, message: Message) -> list[Fit]:
        """Return what each source of the topic misses in the message, and what it leaves unused."""
        try:
            mappers = self._mappers_of(message.topic)
            return [mapper.fit(self._readers[mapper.mapping.reader](message)) for mapper in mappers]
        except RefusedError:
            return []

    def _mappers_of(self, topic: str) -> list[Mapper]:
        matches = self._matcher.iter_match(topic) if topic.count("/") < _MOST_LEVELS else ()  # type: ignore[no-untyped-call]
        return [mapper for group in matches for mapper in group]

    def _is_news(self, item: Measurement | Refusal, message: Message) -> bool:
        """A misspelt key comes with every message, and would crowd out all other refusals."""
        is_misspelt = isinstance(item, Refusal) and item.cause == "unmapped"
        return not is_misspelt or self._misspelt.is_due(
            (message.topic, getattr(item, "reason", "")), message.arrival_s
        )

    def _through(self, mappers: list[Mapper], message: Message) -> Decoded:
        outcome = Outcome(message)
        for reader in dict.fromkeys(mapper.mapping.reader for mapper in mappers):
            try:
                records = self._readers[reader](message)
            except RefusedError as error:
                outcome.refuse(error)
                continue
            # Sparkplug nodes send every metric on one topic, so one that no field names is no mistake.
            outcome.understood |= reader == "sparkplug"
            for mapper in mappers:
                if mapper.mapping.reader == reader:
                    mapper.take(records, outcome)
        return outcome.finish()
