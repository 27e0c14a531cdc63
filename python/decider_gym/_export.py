"""Writes a Stable-Baselines3 model as the ONNX file that Decider runs."""

import io
import warnings
from pathlib import Path
from typing import Any

from gymnasium import spaces

from decider_gym._program import StrPath

# Decider refuses a model that names other observations than its strategy's.
_OBSERVED_KEY = "decider.observation"
_OPSET = 17


def export(model: Any, path: StrPath) -> None:
    """Saves what `model.predict(observation, deterministic=True)` does.

    If the model's environment has a VecNormalize, its statistics go in too, so load a
    saved model with that environment. Other wrappers that change an observation or an
    action do not.
    """
    # Only training needs these, and they take seconds to import.
    import onnx
    import torch

    policy, actions = model.policy, model.action_space
    normalizer = model.get_vec_normalize_env()

    def tensor(values: Any) -> Any:
        return torch.as_tensor(values, dtype=torch.float32, device=policy.device)

    class Actor(torch.nn.Module):
        def __init__(self) -> None:
            super().__init__()
            self.policy = policy

        def forward(self, observation: Any) -> Any:
            if normalizer is not None and normalizer.norm_obs:
                seen, limit = normalizer.obs_rms, normalizer.clip_obs
                deviation = tensor((seen.var + normalizer.epsilon) ** 0.5)
                observation = ((observation - tensor(seen.mean)) / deviation).clamp(-limit, limit)
            action = policy._predict(observation, deterministic=True)
            if isinstance(actions, spaces.Box) and policy.squash_output:
                return tensor(actions.low) + (action + 1) * tensor((actions.high - actions.low) / 2)
            return action

    content = io.BytesIO()
    with warnings.catch_warnings():
        # The tracer warns of each constant. The newer exporter would need onnxscript.
        warnings.simplefilter("ignore")
        torch.onnx.export(
            Actor().eval(),
            (torch.zeros(1, *model.observation_space.shape, device=policy.device),),
            content,
            input_names=["observation"],
            output_names=["action"],
            opset_version=_OPSET,
            dynamo=False,
        )
    exported = onnx.load_from_string(content.getvalue())
    env = model.get_env()
    # Environments in other processes cannot be asked once they are closed.
    reachable = env is not None and not getattr(env.unwrapped, "closed", False)
    if reachable and env.has_attr("observation_names"):
        names = env.get_attr("observation_names")[0]
        exported.metadata_props.add(key=_OBSERVED_KEY, value=", ".join(names))
    Path(path).write_bytes(exported.SerializeToString())
