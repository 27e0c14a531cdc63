"""Trains `learned` with PPO on the Go engine, and writes policy.onnx beside this file.

Judge it with `decider run experiment.yaml --engine ndnsim`.
"""

import argparse
from pathlib import Path

import torch
from stable_baselines3 import PPO
from stable_baselines3.common.vec_env import DummyVecEnv

import decider_gym

HERE = Path(__file__).parent
ENVIRONMENTS = 8
# The environments begin with seeds 1000 to 1007, and draw later ones above a million.
TRAINING_SEED = 1000
CHECKING_SEED = 999
CHECKED_STEPS = 10_000


def environment(model: Path | str = "") -> decider_gym.DeciderEnv:
    return decider_gym.DeciderEnv(HERE / "experiment.yaml", settings={"learned.model": model})


def train(steps: int) -> PPO:
    torch.set_num_threads(1)
    envs = DummyVecEnv([environment] * ENVIRONMENTS)
    # The reward `popularity` pays for an action at once, so the future is left out: gamma is 0.
    settings = {"gamma": 0, "n_steps": 256, "batch_size": 256, "ent_coef": 0.01}
    model = PPO("MlpPolicy", envs, seed=TRAINING_SEED, verbose=1, **settings)
    model.learn(steps, log_interval=15)
    envs.close()
    return model


def disagreements(model: PPO, exported: Path) -> int:
    """Plays a run with PyTorch's choices, and counts where the exported model's differ in Go."""
    differing = 0
    with environment(exported) as env:
        observation, info = env.reset(seed=CHECKING_SEED)
        for _ in range(CHECKED_STEPS):
            action, _ = model.predict(observation, deterministic=True)
            differing += int(action != info["model_action"])
            observation, _, ended, _, info = env.step(action)
            if ended:
                observation, info = env.reset()
    return differing


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=300_000)
    parser.add_argument("--out", type=Path, default=HERE / "policy.onnx")
    options = parser.parse_args()

    model = train(options.steps)
    decider_gym.export(model, options.out)
    differing = disagreements(model, options.out)
    print(f"{options.out}: Go and PyTorch differ on {differing} of {CHECKED_STEPS} observations")


if __name__ == "__main__":
    main()
