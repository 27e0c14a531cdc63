"""Writes the models of this folder, and expected.json with what others compute from them.

PyTorch's own results stand for the exported networks, and those of ONNX's reference
implementation for the graphs that are built here. It needs Stable-Baselines3 and onnx.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
import onnx
import torch
from gymnasium.spaces import Box, Discrete
from onnx import TensorProto, helper, numpy_helper
from onnx.reference import ReferenceEvaluator
from stable_baselines3.common.policies import ActorCriticPolicy
from torch import Tensor, nn

HERE = Path(__file__).parent
INPUTS = np.random.default_rng(1).normal(0, 2, (8, 6)).round(2).astype(np.float32)


class Activations(nn.Module):
    """Each activation beside the others, so that none hides another's error."""

    def __init__(self) -> None:
        super().__init__()
        self.dense = nn.Linear(6, 3)
        self.each = nn.ModuleList(
            [
                *(nn.ReLU(), nn.Tanh(), nn.Sigmoid(), nn.Softplus(), nn.Softsign(), nn.Mish()),
                *(nn.LeakyReLU(0.2), nn.PReLU(), nn.ELU(0.7), nn.SELU(), nn.SiLU(), nn.ReLU6()),
                *(nn.GELU(), nn.GELU("tanh"), nn.Softmax(1), nn.LogSoftmax(1), nn.Hardtanh()),
            ]
        )

    def forward(self, x: Tensor) -> Tensor:
        return torch.cat([activation(3 * self.dense(x)) for activation in self.each], 1)


class Dueling(nn.Module):
    """Normalized layers, a split input, and a value beside advantages."""

    def __init__(self) -> None:
        super().__init__()
        batch, layer = nn.BatchNorm1d(5), nn.LayerNorm(5)
        for values in (batch.weight, batch.bias, batch.running_mean, batch.running_var):
            nn.init.uniform_(values, 0.5, 2)
        for values in (layer.weight, layer.bias):
            nn.init.uniform_(values, 0.5, 2)
        self.body = nn.Sequential(nn.Linear(6, 5), nn.Tanh(), batch, nn.Dropout(), layer)
        self.value = nn.Linear(5, 1, bias=False)
        self.shared = nn.Linear(2, 1)

    def forward(self, x: Tensor) -> Tensor:
        advantage = self.shared(x.view(x.size(0), 3, 2)).squeeze(-1) + x[:, 1::2]
        centred = advantage - advantage.mean(1, keepdim=True)
        return self.value(self.body(x)) + centred * x[:, -1].unsqueeze(1)


class WholePolicy(nn.Module):
    """A policy as Stable-Baselines3's manual exports it: action, value and log-probability."""

    def __init__(self) -> None:
        super().__init__()
        self.policy = ActorCriticPolicy(Box(-9, 9, (6,)), Discrete(3), lambda _: 0.0, net_arch=[4])

    def forward(self, x: Tensor) -> Any:
        return self.policy(x, deterministic=True)


def exported(name: str, module: nn.Module, opset: int) -> list[list[float]]:
    torch.onnx.export(
        module.eval(),
        (torch.zeros(1, 6),),
        HERE / f"{name}.onnx",
        opset_version=opset,
        input_names=["x"],
        dynamic_axes={"x": {0: "batch"}},
        dynamo=False,
    )
    outputs = [module(torch.tensor(row[None])) for row in INPUTS]
    return [(y[0] if isinstance(y, tuple) else y).flatten().tolist() for y in outputs]


def save(name: str, nodes: list[Any], weights: list[Any], **options: Any) -> Any:
    x = helper.make_tensor_value_info("x", TensorProto.FLOAT, [1, 6])
    y = helper.make_tensor_value_info("y", TensorProto.FLOAT, None)
    graph = helper.make_graph(nodes, name, [x], [y], weights)
    model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", 18)])
    onnx.save(model, HERE / f"{name}.onnx", **options)
    return model


def rare_forms() -> list[list[float]]:
    """What PyTorch does not write: unusual attributes, and weights as lists of numbers."""
    node = helper.make_node
    three = helper.make_tensor("three", TensorProto.FLOAT, [1], [3])
    nodes = [
        node("Constant", [], ["sizes"], value_ints=[-1, 2]),
        node("Constant", [], ["two"], value_float=2.0),
        node("Constant", [], ["bias"], value_floats=[0.5, -1.0]),
        node("Constant", [], ["first"], value_int=-3),
        node("Reshape", ["x", "sizes"], ["matrix"]),
        node("Gemm", ["matrix", "w", "bias"], ["gemm"], transA=1, alpha=0.5, beta=2.0),
        node("Transpose", ["matrix"], ["turned"]),
        node("Gather", ["turned", "first"], ["column"], axis=1),
        node("Abs", ["x"], ["abs"]),
        node("Shape", ["matrix"], ["shape"]),
        node("Expand", ["bias", "shape"], ["rows"]),
        node("ConstantOfShape", ["shape"], ["filled"], value=three),
        node("Mish", ["x"], ["mish"]),
        node("Softsign", ["x"], ["sign"]),
        node("Sqrt", ["abs"], ["sqrt"]),
        node("Log", ["sqrt"], ["log"]),
        node("Neg", ["abs"], ["neg"]),
        node("Exp", ["neg"], ["exp"]),
        node("Pow", ["x", "two"], ["pow"]),
        node("Max", ["x", "exp", "log"], ["max"]),
        node("Min", ["x", "two"], ["min"]),
        node("Clip", ["x", "", "two"], ["clip"]),
        node("Dropout", ["clip"], ["kept"]),
        node("Identity", ["kept"], ["same"]),
        node("ReduceSum", ["matrix"], ["sum"]),
        node("ReduceMax", ["matrix", "axes"], ["top"], keepdims=0),
        node("ReduceLogSumExp", ["matrix", "axes"], ["soft"]),
        node("Squeeze", ["soft"], ["squeezed"]),
        node("Cast", ["x"], ["whole"], to=TensorProto.INT32),
        node("Div", ["whole", "divisor"], ["halved"]),
        node("ArgMax", ["halved"], ["last"], axis=1, select_last_index=1),
        node("Cast", ["x"], ["wide"], to=TensorProto.DOUBLE),
        node("Mul", ["wide", "double"], ["scaled"]),
    ]
    parts = ["gemm", "turned", "column", "log", "exp", "pow", "max", "min", "same"]
    parts += [
        "sum",
        "top",
        "squeezed",
        "halved",
        "last",
        "scaled",
        "mish",
        "sign",
        "rows",
        "filled",
    ]
    for part in parts:
        nodes.append(node("Cast", [part], [part + "1"], to=TensorProto.FLOAT))
        nodes.append(node("Flatten", [part + "1"], [part + "2"], axis=0))
    nodes.append(node("Concat", [part + "2" for part in parts], ["y"], axis=-1))
    weights = [
        helper.make_tensor("w", TensorProto.FLOAT, [3, 2], [1, 2, 3, -4, 5, 0.5]),
        helper.make_tensor("axes", TensorProto.INT64, [1], [-2]),
        helper.make_tensor("divisor", TensorProto.INT32, [], [-2]),
        helper.make_tensor("double", TensorProto.DOUBLE, [], [0.1]),
    ]
    reference = ReferenceEvaluator(save("rare", nodes, weights))
    return [reference.run(None, {"x": row[None]})[0].flatten().tolist() for row in INPUTS]


def refused() -> None:
    node = helper.make_node
    nodes = [node("Sin", ["x"], ["a"]), node("Scaler", ["a"], ["b"], domain="ai.onnx.ml")]
    save("unsupported", [*nodes, node("Conv", ["b"], ["y"]), node("Cos", ["x"], ["idle"])], [])
    weights = [numpy_helper.from_array(np.ones((6, 2), np.float32), "w")]
    apart = {"save_as_external_data": True, "size_threshold": 0, "location": "weights"}
    save("external", [node("MatMul", ["x", "w"], ["y"])], weights, **apart)
    (HERE / "weights").unlink()
    weights = [numpy_helper.from_array(np.ones((6, 2), np.float16), "w")]
    save("half", [node("MatMul", ["x", "w"], ["y"])], weights)
    weights = [numpy_helper.from_array(np.ones((5, 2), np.float32), "w")]
    save("misfit", [node("MatMul", ["x", "w"], ["y"])], weights)


def main() -> None:
    torch.manual_seed(1)
    outputs = {"rare": rare_forms(), "policy": exported("policy", WholePolicy(), 17)}
    for opset in (9, 20):
        outputs[f"activations{opset}"] = exported(f"activations{opset}", Activations(), opset)
    for opset in (11, 20):
        outputs[f"dueling{opset}"] = exported(f"dueling{opset}", Dueling(), opset)
    refused()
    rounded = {name: np.round(rows, 6).tolist() for name, rows in outputs.items()}
    expected = {"inputs": INPUTS.astype(float).round(2).tolist(), "outputs": rounded}
    (HERE / "expected.json").write_text(json.dumps(expected, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main()
