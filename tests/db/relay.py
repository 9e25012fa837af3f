"""A loopback relay in front of a real server, to make things happen at an exact point of a run."""

import socket
import threading
from contextlib import contextmanager, suppress

COMMIT = b"\x00\x02\xb0\x12\x00\x00"
WRITE_LABELS = b"SET r.`strength`"
CREATE_TIES = b"CREATE (a)-[r:`KNOWS`]"


class Relay:
    """Calls `action(relay)` just before it passes on the client's `marker`.

    With `commits`, it first lets that many transactions with the marker commit. Leaving its
    `with` block fails the test if the action never ran, or raised.
    """

    def __init__(self, port, marker, action, commits=0):
        self._port, self._marker, self._action, self._commits = port, marker, action, commits
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = []
        self._losing_answer = False
        self._committed = 0
        self.port = self._listener.getsockname()[1]
        self.uri = f"bolt://127.0.0.1:{self.port}"
        self.fired = threading.Event()
        self._failure = None
        self.silent = False
        self._accepting = threading.Lock()

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *error):
        self.shut()
        if self._failure:
            raise self._failure
        if not any(error):
            assert self.fired.is_set(), f"The relay never saw {self._marker}."

    def shut(self):
        """Drop the connections, and refuse new ones."""
        self._sockets.append(self._listener)
        self.drop()

    def drop(self):
        for opened in list(self._sockets):
            with suppress(OSError):
                opened.shutdown(socket.SHUT_RDWR)
            opened.close()

    @contextmanager
    def outage(self):
        """Drop the connections, and keep new ones waiting."""
        with self._accepting:
            self.drop()
            yield

    def go_silent(self):
        self.silent = True

    def lose_next_commit_answer(self):
        self._losing_answer = True

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                with self._accepting:
                    self._sockets.append(client)
                try:
                    server = socket.create_connection(("127.0.0.1", self._port))
                except OSError:
                    client.close()
                    continue
                self._sockets.append(server)
                state = {"marked": False, "committing": False}
                for pump in ((client, server, self._asked), (server, client, self._answered)):
                    threading.Thread(target=self._pump, args=(*pump, state), daemon=True).start()

    def _pump(self, origin, destination, watch, state):
        with suppress(OSError):
            destination.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := origin.recv(1 << 20):
                watch(data, state)
                if not self.silent:
                    destination.sendall(data)
        with suppress(OSError):
            destination.shutdown(socket.SHUT_RDWR)

    def _asked(self, data, state):
        if self._marker in data:
            state["marked"] = True
            if self._committed >= self._commits and not self.fired.is_set():
                self.fired.set()
                try:
                    self._action(self)
                except Exception as error:
                    self._failure = error
        if data.endswith(COMMIT):
            state["committing"], state["marked"] = state["marked"], False

    def _answered(self, data, state):
        if state["committing"] and data[2:4] == b"\xb1\x70":  # SUCCESS
            self._committed += 1
            if self._losing_answer:
                self._losing_answer = False
                self.drop()
        state["committing"] = False
