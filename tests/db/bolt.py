"""Just enough of the Bolt protocol to stand between the driver and a real server."""

import socket
from contextlib import suppress

from neo4j._codec.packstream import Structure
from neo4j._codec.packstream.v1 import Packer, UnpackableBuffer, Unpacker

HELLO, GOODBYE, RESET, RUN, BEGIN, COMMIT, ROLLBACK = 0x01, 0x02, 0x0F, 0x10, 0x11, 0x12, 0x13
ROUTE, LOGON, SUCCESS, RECORD, IGNORED, FAILURE = 0x66, 0x6A, 0x70, 0x71, 0x7E, 0x7F

_MAGIC = b"\x60\x60\xb0\x17"
_VERSION = b"\x00\x00\x04\x05"  # 5.4, which has the simplest handshake and errors.
_LONGEST_CHUNK = 0xFFFF


def pack(tag, *fields):
    buffer = Packer.new_packable_buffer()
    Packer(buffer).pack(Structure(bytes([tag]), *fields))
    return bytes(buffer.data)


def fields_of(message):
    return Unpacker(UnpackableBuffer(message)).unpack().fields


def tag_of(message):
    return message[1]


def failure(code, text):
    return pack(FAILURE, {"code": code, "message": text})


class Wire:
    """Whole messages over a socket."""

    def __init__(self, connection):
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket, self._file = connection, connection.makefile("rb")

    @classmethod
    def to_server(cls, port):
        wire = cls(socket.create_connection(("127.0.0.1", port)))
        wire._socket.sendall(_MAGIC + _VERSION + bytes(12))
        assert wire._read(4) == _VERSION
        return wire

    def greet_client(self):
        self._read(20)
        self._socket.sendall(_VERSION)

    def receive(self):
        message = b""
        # An empty chunk ends a message, or by itself keeps the connection alive.
        while (size := int.from_bytes(self._read(2))) or not message:
            message += self._read(size)
        return message

    def send(self, *messages):
        framed = bytearray()
        for message in messages:
            for at in range(0, len(message), _LONGEST_CHUNK):
                chunk = message[at : at + _LONGEST_CHUNK]
                framed += len(chunk).to_bytes(2) + chunk
            framed += bytes(2)
        self._socket.sendall(framed)

    def ask(self, message):
        """Send a request, and return its records followed by its summary."""
        self.send(message)
        answers = [self.receive()]
        while tag_of(answers[-1]) == RECORD:
            answers.append(self.receive())
        return answers

    def close(self):
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()

    def _read(self, size):
        data = self._file.read(size)
        if len(data) < size:
            raise ConnectionError
        return data
