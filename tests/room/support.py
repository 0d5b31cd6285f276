"""A room's routes on a real socket in this process, and clients that speak to them."""

import json
import secrets
import socket
import threading
from contextlib import ExitStack, contextmanager

import uvicorn
from starlette.applications import Starlette
from websockets.sync.client import connect

from ipps.formats import examples
from ipps.formats.workspace import Workspace
from ipps.room.addresses import Listening
from ipps.room.screen import Page, Screen
from ipps.room.web.routes import RoomServer
from ipps.search.task import Monitor
from ipps.teaching.frames.sources import frame_source, steppable


def whole_run(workspace):
    frames = frame_source(steppable(workspace), workers=1, max_iterations=12)
    while not frames.recording.ended:
        frames.recording.advance(Monitor())
    return frames


class Client:
    def __init__(self, connection, greeting):
        self.connection, self.parts, self.received, self.sent = connection, {}, [], 0
        connection.send(json.dumps(greeting))
        self.until(lambda parts: parts)

    def until(self, condition):
        while not condition(self.parts):
            self.received.append(self.connection.recv(timeout=120))
            self.parts |= json.loads(self.received[-1])
        return self.parts

    def send(self, **message):
        """Returns the parts once the server has answered."""
        self.sent += 1
        self.connection.send(json.dumps(message | {"number": self.sent}))
        return self.until(lambda parts: parts.get("heard") == self.sent or "refused" in parts)


class Lecturer(Client):
    place = None
    screen = ""

    def do(self, command, value="", **fields):
        turn = self.parts["turn"]
        self.arrange(command, value, **fields)
        return self.until(lambda parts: parts["turn"] > turn)

    def arrange(self, command, value="", **fields):
        where = {"screen": self.screen, "place": self.place, "turn": self.parts["turn"]}
        return self.send(do=command, value=value, fields=fields, **where)

    def steps_to(self, index):
        self.place = ["the run", "run", index, False]
        self.send(screen=self.screen, place=self.place)

    @property
    def code(self):
        return self.parts["copy"]["code"]


class Hall:
    def __init__(self, port, stack, path):
        self.url, self._stack = f"http://127.0.0.1:{port}{path}", stack
        self.screen, run = Screen(), Workspace(examples.load("bike-workshop"), seed=20)
        self.screen.page = Page("Step", "step", run, frames=whole_run(run), run="the run")

    def _connect(self, role):
        address = f"{self.url.replace('http', 'ws')}/room/socket/{role}"
        return self._stack.enter_context(connect(address, proxy=None, max_queue=None))

    def lecturer(self, secret=None, **hello):
        secret = secret or secrets.token_hex(16)
        greeting = {"secret": secret, "page": self.url, "opens": True} | hello
        lecturer = Lecturer(self._connect("lecturer"), greeting)
        lecturer.secret, lecturer.screen = secret, self.screen.token
        return lecturer

    def student(self, code, device=None):
        device = device or secrets.token_hex(16)
        student = Client(self._connect("student"), {"code": code, "device": device})
        student.device = device
        return student


@contextmanager
def serving_rooms(path=""):
    was_serving, listener = RoomServer.is_serving, socket.create_server(("127.0.0.1", 0))
    rooms, port = RoomServer(prepare=lambda: None), listener.getsockname()[1]
    rooms.listen(Listening("127.0.0.1", port, path))
    server = uvicorn.Server(uvicorn.Config(Starlette(routes=[rooms]), log_config=None))
    thread = threading.Thread(target=server.run, args=[[listener]], daemon=True)
    thread.start()
    try:
        with ExitStack() as stack:
            yield Hall(port, stack, path)
    finally:
        server.should_exit, RoomServer.is_serving = True, was_serving
        thread.join()


def vote(student, option):
    ballot = student.until(lambda parts: parts["ballot"])["ballot"]
    return student.send(vote=[ballot, option])
