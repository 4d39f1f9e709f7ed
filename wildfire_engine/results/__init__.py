"""The only way to fitted results. Each is computed once, and most are kept across restarts."""

from wildfire_engine.results.circuits import *  # noqa: F403
from wildfire_engine.results.effects import *  # noqa: F403
from wildfire_engine.results.fits import *  # noqa: F403
from wildfire_engine.results.reasons import *  # noqa: F403
from wildfire_engine.results.scores import *  # noqa: F403
from wildfire_engine.results.sizes import *  # noqa: F403
