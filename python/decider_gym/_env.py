"""The environment: Gymnasium's side of the messages."""

import json
import operator
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import gymnasium
import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from decider_gym._connection import Connection, DeciderError
from decider_gym._program import StrPath, command_of

Observation = NDArray[np.float32]
Info = dict[str, Any]

# A reset without a seed draws from here, far from those that an experiment is judged on.
_DRAWN_SEEDS = (1_000_000, 2**31)
# The largest that an experiment file can name, to repeat the run.
_LARGEST_SEED = 2**53
_WIRE_FLOAT = np.dtype("<f4")


class DeciderEnv(gymnasium.Env[Observation, Any]):
    """An episode is one run, and a step is one question that a node asks.

    Args:
        experiment: The experiment file, or None for the built-in one.
        strategy: The name or label of the strategy that asks.
        engine: "go", "ns3" or "ndnsim", in place of the file's.
        settings: Keys of the file to override, such as {"learned.victims": 4}.
        program: Decider's path, the folder of your own Go module, or a command as a list.
            By default it is `decider` from the PATH.
        flags: More flags for `decider agent`, such as "--lockstep".

    Attributes:
        observation_names: The name of each observed value.
        action_names: The name of each choice, or of each control.
    """

    def __init__(
        self,
        experiment: StrPath | None = None,
        strategy: str = "learned",
        *,
        engine: str | None = None,
        settings: Mapping[str, Any] | None = None,
        program: StrPath | Sequence[StrPath] | None = None,
        flags: Sequence[str] = (),
        render_mode: str | None = None,
    ) -> None:
        # Stable-Baselines3 asks every environment for a render mode. There is none.
        del render_mode
        self._program = command_of(program)
        self._directory = Path.cwd()
        self._arguments = [f"--strategy={strategy}", *flags]
        if engine is not None:
            self._arguments.append(f"--engine={engine}")
        for key, value in (settings or {}).items():
            text = json.dumps(value, default=_plain, ensure_ascii=False)
            self._arguments.append(f"--set={key}={text}")
        if experiment is not None:
            self._arguments += ["--", str(Path(experiment).expanduser())]

        self._spaces = self._connect()
        observed, choices, controls = self._spaces
        self.observation_names: list[str] = [row[0] for row in observed]
        self.action_names: list[str] = choices or [row[0] for row in controls]
        self.observation_space = _box(observed)
        self.action_space = spaces.Discrete(len(choices)) if choices else _box(controls)
        self._chooses = bool(choices)
        # The observation of the open question, if there is one.
        self._asked: bytes | None = None

    def _connect(self) -> list[Any]:
        self._connection = Connection(self._program, self._arguments, self._directory)
        return self._connection.exchange(None, awaited="to prepare the experiment")[1:4]

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, Info]:
        """Begins the run with that seed, and goes on to its first question."""
        if options:
            raise ValueError(f"reset takes no options, and got {sorted(options)}")
        if seed is not None:
            seed = operator.index(seed)
            if not 0 <= seed <= _LARGEST_SEED:
                raise ValueError(f"seed {seed} is not from 0 to 2**53")
        super().reset(seed=seed)
        if seed is None:
            seed = int(self.np_random.integers(*_DRAWN_SEEDS))

        self._asked = None
        if not self._connection.is_open and self._connect() != self._spaces:
            self.close()
            raise DeciderError(
                "the observation or the actions have changed; make a new environment"
            )
        message = self._connection.exchange(("reset", seed), awaited="to ask its first question")
        if message[0] == "end":
            raise DeciderError(
                f"the run with seed {seed} ended without a question: "
                "the strategy never asked, or no Data reached a store"
            )
        observation, info = self._question(message)
        info["seed"] = seed
        return observation, info

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, Info]:
        """Answers the open question, and goes on to the next one or to the run's end."""
        asked = self._asked
        if asked is None or not self._connection.is_open:
            raise gymnasium.error.ResetNeeded("no run is under way; call reset")
        message = self._connection.exchange(("act", self._numbers(action)))
        if message[0] == "ask":
            observation, info = self._question(message)
            return observation, message[2], False, False, info
        self._asked = None
        line, reward, node_rewards = message[1:4]
        info = {"result": json.loads(line), "node_rewards": node_rewards}
        return _array(asked), reward, True, False, info

    def close(self) -> None:
        """Ends Decider and its simulator. A later reset starts them again."""
        self._connection.close()

    def _numbers(self, action: Any) -> Sequence[float]:
        """Checks here, so that a wrong action leaves the run as it was."""
        count = len(self.action_names)
        if self._chooses:
            choice = action if type(action) is int else np.asarray(action).item()
            if choice not in range(count):
                raise ValueError(f"action {action!r} is not a whole number from 0 to {count - 1}")
            return (int(choice),)
        values = np.asarray(action, dtype=np.float64).ravel()
        if len(values) != count or np.isnan(values).any():
            raise ValueError(f"action {action!r} is not a number for each of {self.action_names}")
        return [float(value) for value in values]

    def _question(self, message: list[Any]) -> tuple[Observation, Info]:
        observed, _, node, name, node_reward, time, model_action = message[1:8]
        self._asked = observed
        info = {"node": node, "node_name": name, "node_reward": node_reward, "time": time}
        if model_action is not None:
            info["model_action"] = int(model_action[0]) if self._chooses else np.array(model_action)
        return _array(observed), info


def _array(observed: bytes) -> Observation:
    return np.frombuffer(observed, _WIRE_FLOAT).astype(np.float32)


def _box(quantities: list[Any]) -> spaces.Box:
    _, low, high = zip(*quantities, strict=True)
    return spaces.Box(np.array(low, np.float32), np.array(high, np.float32))


def _plain(value: Any) -> Any:
    """Gives JSON what stands for a path or a NumPy value."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    return os.fspath(value)
