"""The one door to fitted results. Each is computed once for its content, and survives a restart."""

from wildfire_engine.cache.circuits import *  # noqa: F403
from wildfire_engine.cache.effects import *  # noqa: F403
from wildfire_engine.cache.fits import *  # noqa: F403
from wildfire_engine.cache.reasons import *  # noqa: F403
from wildfire_engine.cache.scores import *  # noqa: F403
from wildfire_engine.cache.sizes import *  # noqa: F403
