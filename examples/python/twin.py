"""A board over scantwin's gRPC API. It needs a server: start `scantwin serve`."""
import importlib
import os
import pathlib
import shutil
import struct
import subprocess
import sys

import grpc

ADDRESS = os.environ.get("SCANTWIN_FRONT_END_ADDRESS", "127.0.0.1:50051")
# In a project that installed scantwin, this is node_modules/scantwin/proto.
PROTOS = pathlib.Path(__file__).resolve().parents[2] / "proto"
CHANNEL = [("grpc.max_receive_message_length", 32 << 20), ("grpc.enable_http_proxy", 0)]
TOKEN = [("authorization", f"Bearer {token}") for token in [os.environ.get("SCANTWIN_TOKEN")] if token]
CA_FILE = os.environ.get("SCANTWIN_TLS_CA_FILE")


def channel(address):
    if not CA_FILE:
        return grpc.insecure_channel(address, CHANNEL)
    return grpc.secure_channel(address, grpc.ssl_channel_credentials(pathlib.Path(CA_FILE).read_bytes()), CHANNEL)


def compile_protos(out):
    """Waits for the server, compiles the protos into a folder, and gives a function that imports one of their modules."""
    if not (shutil.which("protoc") and shutil.which("grpc_python_plugin")):
        sys.exit("this needs protoc and grpc_python_plugin: on Debian, protobuf-compiler and protobuf-compiler-grpc")
    try:
        grpc.channel_ready_future(channel(ADDRESS)).result(timeout=20)
    except grpc.FutureTimeoutError:
        sys.exit(f"nothing answers at {ADDRESS}: start `scantwin serve`, or set SCANTWIN_FRONT_END_ADDRESS")
    plugin = f"--plugin=protoc-gen-grpc={shutil.which('grpc_python_plugin')}"
    files = map(str, PROTOS.rglob("*.proto"))
    subprocess.run(["protoc", f"-I{PROTOS}", f"--python_out={out}", f"--grpc_out={out}", plugin, *files], check=True)
    sys.path.insert(0, str(out))
    return lambda name: importlib.import_module(f"scantwin.v1.{name}")


class Board:
    def __init__(self, api, **options):
        self.messages, self.link_messages = api("front_end_pb2"), api("link_pb2")
        self.front_end = api("front_end_pb2_grpc").FrontEndServiceStub(channel(ADDRESS))
        opened = self.front_end.OpenBoard(self.messages.OpenBoardRequest(**options), metadata=TOKEN)
        host, _, port = opened.link_address.rpartition(":")
        link_address = f"{host or ADDRESS.rpartition(':')[0]}:{port}"
        self.link = api("link_pb2_grpc").LinkServiceStub(channel(link_address))
        self.id = opened.board_id
        self.diagnostics = []

    def perform(self, **action):
        request = self.messages.PerformRequest(board_id=self.id, actions=[action])
        [outcome] = self.front_end.Perform(request, metadata=TOKEN).outcomes
        self.diagnostics += outcome.diagnostics
        return outcome

    def spi(self, word):
        """One 16-bit frame. Returns the level on SDO after each clock."""
        return self.perform(frame={"bits": f"{word:016b}"}).frames[0].sdo

    def capture(self, lines):
        """For each line, the codes of each input."""
        request = self.link_messages.CaptureRequest(board_id=self.id, lines=lines, decode=True)
        captured = []
        for response in self.link.Capture(request, metadata=TOKEN):
            self.diagnostics += response.diagnostics
            for line in response.decoded:
                captured.append({name: struct.unpack(f"<{len(data) // 2}H", data) for name, data in line.codes.items()})
        return captured

    def mistakes(self):
        return [f"{entry.code}: {entry.message}" for entry in self.diagnostics if entry.severity == "error"]

    def close(self):
        self.front_end.CloseBoard(self.messages.CloseBoardRequest(board_id=self.id), metadata=TOKEN)
