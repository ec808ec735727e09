"""Takes a paced stream over gRPC, and checks it. Start `scantwin serve`, and run `python3 paced.py --rate 45e6`."""
import argparse
import math
import sys
import tempfile
import time
import zlib

from twin import TOKEN, Board, compile_protos

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--rate", type=float, default=45e6, help="samples a second")
parser.add_argument("--seconds", type=float, default=5)
flags = parser.parse_args()

with tempfile.TemporaryDirectory() as stubs:
    board = Board(compile_protos(stubs), chip="lm98722")
try:
    board.perform(bring_up={})
    Request = board.link_messages.CaptureRequest

    # The rate counts every conversion, so one line says how many lines to ask for.
    [first] = [r for r in board.link.Capture(Request(board_id=board.id, lines=1, decode=True), metadata=TOKEN) if r.decoded]
    line_samples = first.decoded[0].period_pixels * len(first.format.inputs)
    wanted = math.ceil(flags.rate * flags.seconds / line_samples)

    request = Request(
        board_id=board.id,
        lines=wanted,
        block_samples=min(math.ceil(flags.rate / 100), 1 << 19),  # 10 ms
        pace={"samples_per_second": flags.rate},
        checksums=True,
    )
    lines = lost = damaged = latency_seconds = 0
    for response in board.link.Capture(request, metadata=TOKEN):
        lost = response.lost_lines
        if not response.HasField("block"):
            continue
        block = response.block
        latency_seconds = max(latency_seconds, time.time() - block.due_seconds)
        crc = 0
        for plane in block.planes:
            crc = zlib.crc32(plane.words, crc)  # your own work goes here
        damaged += crc != block.crc32
        lines += len(block.lines)
finally:
    board.close()

print(f"{lines} of {wanted} lines, {lost} lost, {damaged} damaged, longest latency {1e3 * latency_seconds:.0f} ms")
sys.exit(lines < wanted or damaged > 0)
