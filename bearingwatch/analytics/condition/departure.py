"""How far a quantity stands above its normal, weighed against its own scatter and against time.

What comes and goes is normal; what comes and stays is not. So a value joins the normal only once the
quantity is back at its usual level, and growth is never learned, however slow it is.
"""

from math import floor

from msgspec import Struct, field

from bearingwatch.times import DAY_S, HOUR_S

WINDOW = 7  # the level rises only as far as all but one of so many blocks agree; two take it down
READY_BLOCKS = 24  # or, where readings are rare, READY_S
READY_S = 3 * DAY_S
EDGE = 0.05  # the share of healthy running that lies beyond each edge of the normal band
DOUBT_HALVED_S = 3 * DAY_S  # of running, which is a week or two of shifts
LASTING_SHARE = 0.05  # of the running watched: a change has lasted after minutes on a rig, a day in a plant
LASTING_S = DAY_S
BLOCK_SHARE = 0.002  # likewise: a block is one reading at first, and an hour after three weeks
_LEARN_SHARE = 0.02  # of the running watched: learning any more often would change nothing


def block_length_s(watched_s: float) -> float:
    length_s = BLOCK_SHARE * watched_s
    return length_s if length_s < HOUR_S else HOUR_S


class Scale(Struct, frozen=True):
    """The sizes that matter for one kind of quantity, in its working unit."""

    margin: float  # a lasting rise of this much above the normal band is worth a warning
    shortest_block_s: float = 0.0


class Scatter(Struct, array_like=True, gc=False):
    """Stored. A weighted histogram of healthy values, and its quantiles."""

    weights: dict[int, float] = {}
    waiting: dict[int, float] = {}  # values that are not known to be healthy yet
    low: float = 0.0
    middle: float = 0.0
    high: float = 0.0

    def hold(self, value: float, weight: float, bin_width: float) -> None:
        index = floor(value / bin_width + 0.5)
        self.waiting[index] = self.waiting.get(index, 0.0) + weight

    def learn(self, bin_width: float) -> None:
        weights, edges = self.weights, []
        for index, weight in self.waiting.items():
            weights[index] = weights.get(index, 0.0) + weight
        self.waiting, below, total = {}, 0.0, sum(weights.values())
        wanted = [(1 - EDGE) * total, total / 2, EDGE * total]
        for index, weight in sorted(weights.items()):
            while wanted and below + weight >= wanted[-1]:
                edges.append((index - 0.5 + (wanted.pop() - below) / weight) * bin_width)
            below += weight
        self.low, self.middle, self.high = edges

    def excess(self, value: float, doubt: float) -> float:
        """Return how far the value lies above the band; or, negative, below its middle."""
        if value < self.middle:
            return value - self.middle
        return max(0.0, value - self.top(doubt))

    def top(self, doubt: float) -> float:
        """The band reaches at least `doubt` above its middle."""
        return max(self.high, self.middle + doubt)


class Departure(Struct, array_like=True, gc=False):
    """Stored. Follows one series of residuals at two paces, each with a scatter of its own."""

    recent: list[float] = []
    level: float = 0.0  # of the last few blocks, without spikes
    lasting: float = 0.0  # of the last day or so
    levels: Scatter = field(default_factory=Scatter)
    lastings: Scatter = field(default_factory=Scatter)
    blocks: int = 0
    watched_s: float = 0.0  # running time
    learned_s: float = 0.0  # the part of it that the normal holds
    block_s: float = 0.0  # running time in the open block

    @property
    def ready(self) -> bool:
        return self.blocks >= READY_BLOCKS or self.watched_s >= READY_S

    @property
    def growth(self) -> float:
        """The level over the usual one."""
        return self.level - self.levels.middle

    def doubt(self, at_first: float) -> float:
        """Return the scatter that must be allowed for because too little running has been seen."""
        return at_first / (1 + self.learned_s / DOUBT_HALVED_S)

    def fills_block(self, running_s: float, scale: Scale) -> bool:
        """Count a reading's running time, and return whether the block ends with it."""
        self.block_s += running_s
        length_s = block_length_s(self.watched_s)
        if self.recent and self.recent[-1] > self.levels.high + 3 * scale.margin:
            length_s /= WINDOW  # a gross departure is looked at sooner
        return 0.95 * length_s <= self.block_s >= 0.95 * scale.shortest_block_s

    def add(self, residual: float, scale: Scale, doubt: float, *, at_once: bool) -> None:
        """End the block. `at_once` is for a reading that no other will confirm."""
        was_ready, bin_width = self.ready, scale.margin / 16
        running_s, self.block_s = self.block_s, 0.0
        self.blocks += 1
        self.watched_s += running_s
        recent = self.recent = [*self.recent[1 - WINDOW :], residual]
        if at_once:
            self.level, self.lasting = residual, min(recent[-2:])
        elif len(recent) < WINDOW:
            self.level = self.lasting = sorted(recent)[(len(recent) - 1) // 2]
        else:
            ordered = sorted(recent)
            self.level = min(max(self.level, ordered[1]), ordered[-2], max(recent[-2:]))
            # However large a departure is, it must last before it counts here.
            reach = scale.margin + self.lastings.high - self.lastings.middle
            lasting_s = min(max(LASTING_SHARE * self.watched_s, READY_BLOCKS * running_s), LASTING_S)
            share = running_s / max(lasting_s, WINDOW * running_s)
            self.lasting += share * min(max(ordered[WINDOW // 2] - self.lasting, -reach), reach)
        weight = running_s * self.watched_s  # later running counts for more, so that run-in fades
        self.levels.hold(self.level, weight, bin_width)
        self.lastings.hold(self.lasting, weight, bin_width)
        # While the normal is young, its middle may be only the way in which the machine ran first.
        play = max(scale.margin / 4, doubt, self.doubt(self.levels.high - self.levels.middle))
        top = self.levels.top(doubt) + scale.margin / 2
        is_back = self.lasting <= self.lastings.middle + play and self.level <= top
        if not was_ready or (is_back and self.watched_s > (1 + _LEARN_SHARE) * self.learned_s):
            self.levels.learn(bin_width)
            self.lastings.learn(bin_width)
            self.learned_s = self.watched_s

    def lasting_excess(self, band: Scatter, doubt: float, scale: Scale) -> float:
        """What has lasted but is over now counts for too little to raise an alert."""
        return min(band.excess(self.lasting, doubt), max(self.growth, 0.0) + scale.margin / 2)

    def unexplained(self, scale: Scale) -> float:
        """Return the part of the lasting level that must be kept out of all learning."""
        return max(0.0, self.lasting - self.lastings.middle - scale.margin / 4)

    def forget_waiting(self) -> None:
        """Work on the bearing may end a departure, which is then no way of running."""
        self.levels.waiting, self.lastings.waiting = {}, {}
