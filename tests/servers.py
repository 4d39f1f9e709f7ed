"""Servers of the tests' own, on loopback."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace


@contextmanager
def file_server(files):
    """Serve these files by name, and record what is `asked` for.

    Names in `cut` get half their bytes; those in `stalled` get half, and then silence.
    `refusals` holds a status and its headers for each of the next requests.
    """
    state = SimpleNamespace(files=files, cut=set(), stalled=set(), asked=[], refusals=[])
    state.stalling, closing = threading.Event(), threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.asked.append(name := self.path.lstrip("/"))
            if state.refusals:
                status, headers = state.refusals.pop(0)
                self.send_response(status)
                for header in (headers | {"Content-Length": "0"}).items():
                    self.send_header(*header)
                return self.end_headers()
            if name not in files:
                return self.send_error(404)
            content = files[name]
            self.send_response(200)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            whole = name not in state.cut | state.stalled
            self.wfile.write(content if whole else content[: len(content) // 2])
            if name in state.stalled:
                state.stalling.set()
                closing.wait(60)
            return None

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        state.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield state
        finally:
            closing.set()
            server.shutdown()
