"""Decider's experiments as a Gymnasium environment.

env = gymnasium.make("decider_gym:Decider-v0", experiment="experiment.yaml")
"""

import gymnasium

from decider_gym._connection import DeciderError
from decider_gym._env import DeciderEnv
from decider_gym._export import export

__all__ = ["DeciderEnv", "DeciderError", "export"]

gymnasium.register("Decider-v0", entry_point="decider_gym:DeciderEnv")
