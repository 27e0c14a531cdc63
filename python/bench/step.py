"""Times a step of the environment against a bare pyzmq round trip.

Rounds of the two alternate, so that both meet the same load. The step is the whole of what
`gymnasium.make` gives, with the simulation up to the next question. The round trip carries
messages of the same sizes to another Python process, over the same kind of socket.
"""

import argparse
import multiprocessing
import statistics
import tempfile
import time
from collections.abc import Callable
from typing import Any

import gymnasium
import zmq

ACTION, QUESTION = bytes(7), bytes(104)


def answer(endpoint: str) -> None:
    socket = zmq.Context().socket(zmq.DEALER)
    socket.connect(endpoint)
    while socket.recv():
        socket.send(QUESTION)


def microseconds(work: Callable[[], Any], count: int) -> float:
    began = time.perf_counter()
    for _ in range(count):
        work()
    return (time.perf_counter() - began) / count * 1e6


def show(name: str, values: list[float], unit: str) -> None:
    median = statistics.median(values)
    print(f"{name:<11} {median:8.2f} {unit:<2} ({min(values):.2f} to {max(values):.2f})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default="decider")
    parser.add_argument("--rounds", type=int, default=15)
    parser.add_argument("--steps", type=int, default=2000, help="in each round")
    options = parser.parse_args()

    # Nearly every request makes a question or several, so the run outlasts the rounds.
    requests = 2 * (options.rounds + 1) * options.steps
    settings = {"workload.requests": requests, "workload.warmup": "0s"}
    with (
        tempfile.TemporaryDirectory() as folder,
        zmq.Context() as context,
        context.socket(zmq.DEALER) as socket,
        gymnasium.make("decider_gym:Decider-v0", program=options.program, settings=settings) as env,
    ):
        endpoint = f"ipc://{folder}/s"
        socket.bind(endpoint)
        spawn = multiprocessing.get_context("spawn")
        peer = spawn.Process(target=answer, args=(endpoint,), daemon=True)
        peer.start()
        env.reset(seed=1)

        def round_trip() -> None:
            socket.send(ACTION)
            socket.recv()

        def step() -> None:
            env.step(1)

        rounds = [
            (microseconds(round_trip, options.steps), microseconds(step, options.steps))
            for _ in range(options.rounds + 1)
        ]
        socket.send(b"")
        peer.join()

    del rounds[0]  # it warms up
    print(f"Medians of {options.rounds} rounds of {options.steps}, with their range")
    show("round trip", [bare for bare, _ in rounds], "µs")
    show("step", [ours for _, ours in rounds], "µs")
    show("ratio", [ours / bare for bare, ours in rounds], "")


if __name__ == "__main__":
    main()
