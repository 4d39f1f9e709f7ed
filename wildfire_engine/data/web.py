"""Asking a server patiently, and saying in plain words why it did not answer."""

from collections.abc import Collection

import requests
from requests.adapters import HTTPAdapter
from urllib3.util import Retry

# Seconds to connect, and to wait for each piece. Short, so that the demo opens soon when offline.
TIMEOUT = (4, 20)
RETRIES, BACKOFF_SECONDS, LONGEST_WAIT_SECONDS = 3, 0.5, 60
BUSY_OR_FAILING = (429, 500, 502, 503, 504, *range(520, 525))


def patient_session(statuses: Collection[int] = BUSY_OR_FAILING) -> requests.Session:
    """Make a session that asks again after these statuses, as late as `Retry-After` says.

    A server that cannot be reached is not tried again: with no network, waiting gains nothing.
    """
    retry = Retry(
        total=RETRIES,
        connect=0,
        read=1,
        other=0,
        status_forcelist=statuses,
        backoff_factor=BACKOFF_SECONDS,
        respect_retry_after_header=429 in statuses,
        retry_after_max=LONGEST_WAIT_SECONDS,
        raise_on_status=False,
    )
    session = requests.Session()
    for scheme in ("http://", "https://"):
        session.mount(scheme, HTTPAdapter(max_retries=retry))
    return session


def cause_of(error: requests.RequestException) -> str:
    """Say in plain words why a request failed.

    The error's own text is never used, since it quotes the address and any key in it.
    """
    kinds = requests.exceptions
    if isinstance(error, kinds.HTTPError) and error.response is not None:
        status = error.response.status_code
        return "the proxy asked for a login" if status == 407 else f"the server answered {status}"
    if "Read timed out" in str(error):  # requests reports it under two unrelated classes
        return "the server took too long"
    causes = {
        kinds.ProxyError: "the proxy could not be reached, or refused (see HTTPS_PROXY)",
        kinds.SSLError: "the secure (TLS) connection failed (if your network inspects traffic, "
        "set REQUESTS_CA_BUNDLE to its certificate)",
        kinds.ChunkedEncodingError: "the connection was cut",
        kinds.MissingSchema: "its address does not start with https:// or http://",
    }
    named = (cause for kind, cause in causes.items() if isinstance(error, kind))
    return next(named, "the server could not be reached")
