"""What the stages keep of one bearing."""

from math import inf

from msgspec import Struct, field

from bearingwatch.monitor.judging.conditions import ConditionState
from bearingwatch.monitor.judging.quality import Sensor
from bearingwatch.monitor.judging.trends import Trends
from bearingwatch.monitor.operation.observer import Observer, Run


class Judged(Struct, array_like=True):
    """Stored. All that the stages keep of a bearing, up to `time_s`."""

    time_s: float = -inf  # of the newest reading or event
    event_s: float = -inf
    learning_since_s: float = inf  # the first reading that the normals may hold
    observer: Observer = field(default_factory=Observer)
    run: Run = field(default_factory=Run)
    sensors: dict[str, Sensor] = {}
    trends: Trends = field(default_factory=Trends)
    conditions: ConditionState = field(default_factory=ConditionState)
    regreased_s: float | None = None
    shaken_at_rest: bool = False
    load_rated_s: float = -inf
    waveform: tuple[int, float, bool] | None = None  # to cite: its id, time, and whether it showed something
    checkpoints: int = 0
    checkpoint_s: float = -inf
    instants: int = 0  # since the checkpoint
