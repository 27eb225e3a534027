"""Runs kernels: on this machine or a cluster, with progress, time-outs and checkpoints."""

from sandslash_compiler.runtime.executor import Executor
from sandslash_compiler.runtime.stage import WIDE, Arguments, Stage, StageResult

__all__ = ["WIDE", "Arguments", "Executor", "Stage", "StageResult"]
