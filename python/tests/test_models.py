"""A model in Go chooses as it does in Python."""

import numpy as np
import pytest
from conftest import MODULE, ROOT, result, run

import decider_gym

EXAMPLE = ROOT / "examples" / "training"


def test_the_shipped_model_chooses_as_onnxs_reference_does(make):
    reference = pytest.importorskip("onnx.reference")
    network = reference.ReferenceEvaluator(str(EXAMPLE / "policy.onnx"))
    env = make(EXAMPLE / "experiment.yaml")
    observation, info = env.reset(seed=1)
    observations, chosen = [], []
    for _ in range(10_000):
        observations.append(observation)
        chosen.append(info["model_action"])
        observation, _, _, _, info = env.step(chosen[-1])
    expected = network.run(None, {"observation": np.array(observations)})[0]
    assert len(set(chosen)) > 2
    assert chosen == expected.tolist()


@pytest.fixture
def sb3():
    return pytest.importorskip("stable_baselines3")


@pytest.mark.parametrize(
    ("algorithm", "normalized"), [("PPO", False), ("A2C", True), ("DQN", False)]
)
def test_an_exported_model_repeats_pythons_run(make, sb3, algorithm, normalized):
    envs = sb3.common.vec_env.DummyVecEnv([lambda: make(settings={"learned.victims": 3})])
    if normalized:
        envs = sb3.common.vec_env.VecNormalize(envs, clip_obs=1.5)
    options = {"n_steps": 64} if algorithm == "PPO" else {}
    model = getattr(sb3, algorithm)("MlpPolicy", envs, seed=1, **options).learn(128)
    # So little training leaves a model that always chooses alike, which would show nothing.
    for weights in model.policy.parameters():
        weights.data.normal_()
    decider_gym.export(model, "policy.onnx")
    chosen = set()

    def policy(observation):
        seen = envs.normalize_obs(observation) if normalized else observation
        action = int(model.predict(seen, deterministic=True)[0])
        chosen.add(action)
        return action

    in_python = result(make(settings={"learned.victims": 3}), 5, policy)
    in_go = run("learned", 5, "--set=learned.victims=3", "--set=learned.model=policy.onnx")
    assert len(chosen) > 1
    assert in_python == in_go


@pytest.mark.filterwarnings("ignore:.*(multi-threaded|render_mode)")
def test_export_notes_the_observation_while_parallel_environments_are_open(sb3):
    import onnx
    from stable_baselines3.common.env_util import make_vec_env

    envs = make_vec_env(
        "decider_gym:Decider-v0",
        n_envs=2,
        env_kwargs={"experiment": "small.yaml"},
        vec_env_cls=sb3.common.vec_env.SubprocVecEnv,
        vec_env_kwargs={"start_method": "fork"},
    )
    model = sb3.A2C("MlpPolicy", envs).learn(20)
    decider_gym.export(model, "open.onnx")
    envs.close()
    decider_gym.export(model, "closed.onnx")
    assert onnx.load("open.onnx").metadata_props[0].value.startswith("recent, frequent, gap")
    assert onnx.load("closed.onnx").graph == onnx.load("open.onnx").graph


@pytest.mark.filterwarnings("ignore:.*(Box|infinity)")
@pytest.mark.parametrize("algorithm", ["PPO", "SAC", "TD3"])
def test_exported_controls(make, sb3, algorithm):
    model = getattr(sb3, algorithm)("MlpPolicy", make(strategy="dial", program=MODULE), seed=1)
    decider_gym.export(model, "policy.onnx")
    env = make(strategy="dial", program=MODULE, settings={"dial.model": "policy.onnx"})
    observation, info = env.reset(seed=1)
    for chance in (0.9, 0.1, 0.5):
        expected = model.predict(observation, deterministic=True)[0]
        assert info["model_action"] == pytest.approx(expected, abs=1e-6)
        observation, _, _, _, info = env.step([chance])
