"""The engine's compiled loops, loaded without numba.

Importing numba and its cache takes longer than most polytopes do. So numba compiles `loops` once, the object code is
kept beside Python's cached bytecode, and later processes link it with llvmlite alone. Each argument is an int64 matrix.
"""

import ctypes
import hashlib
import os
import re
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from importlib.util import cache_from_source
from inspect import signature
from pathlib import Path
from typing import Any

import llvmlite
import numpy as np
from llvmlite import binding as llvm

Matrix = Any
SOURCE = Path(__file__).with_name("loops.py")
# What the code may call: the C library, and the ways to report an exception or free an array. No loop does either of
# those, so they are linked to a function that ends the process. There are about a dozen.
C_FUNCTIONS, NEVER_CALLED, MOST_NEVER_CALLED = (
    r"llvm\..*|mem(set|cpy|move)",
    r"Py.*|numba_gil_.*|NRT_MemInfo_call_dtor",
    32,
)

_lock = threading.Lock()


def _machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    cpu, features = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(cpu, features, opt=3, jit=True)


def _compile(name: str) -> Any:
    """The loop as a C function of its matrices' shapes and addresses."""
    import numba

    loop = getattr(import_module("exactvol.engine.loops"), name)
    places = range(len(signature(loop.py_func).parameters))
    matrices = ", ".join(f"carray(p{i}, (shapes[{2 * i}], shapes[{2 * i + 1}]))" for i in places)
    entry = eval(
        f"lambda shapes, {', '.join(f'p{i}' for i in places)}: loop({matrices})", {"loop": loop, "carray": numba.carray}
    )
    pointers = [numba.types.CPointer(numba.int64)] * (len(places) + 1)
    return numba.cfunc(numba.int64(*pointers), error_model="numpy")(entry)


def _object_code(function: Any, name: str) -> bytes:
    """Empty if it would really need something from numba."""
    module = llvm.parse_assembly(function.inspect_llvm())
    module.get_function(function.native_name).name = name
    declared = [part for part in (*module.functions, *module.global_variables) if part.is_declaration]
    needs = [part for part in declared if not re.fullmatch(C_FUNCTIONS, part.name)]
    if len(needs) > MOST_NEVER_CALLED or not all(re.fullmatch(NEVER_CALLED, part.name) for part in needs):
        return b""
    for i, part in enumerate(needs):
        part.name = f"exactvol_never_{i}"
    return bytes(_machine().emit_object(module))


@cache
def _linked(name: str) -> tuple[int, object]:
    """The loop's address, and what keeps its code alive. A file opens with a digest of its code and of what made it."""
    maker = f"{llvmlite.__version__} {llvm.get_process_triple()} {llvm.get_host_cpu_features().flatten()}"
    stamp, path = (
        maker.encode() + SOURCE.read_bytes() + Path(__file__).read_bytes(),
        Path(cache_from_source(str(SOURCE))).with_name(f"{name}.o"),
    )
    stored = b""
    with suppress(OSError):
        stored = path.read_bytes()
    if hashlib.sha256(stamp + (code := stored[32:])).digest() != stored[:32]:
        if not (code := _object_code(function := _compile(name), name)):
            return function.address, function
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            (draft := path.with_suffix(f".{os.getpid()}")).write_bytes(hashlib.sha256(stamp + code).digest() + code)
            draft.replace(path)
    for i in range(MOST_NEVER_CALLED):
        llvm.add_symbol(f"exactvol_never_{i}", ctypes.cast(ctypes.pythonapi.Py_Exit, ctypes.c_void_p).value)
    linker = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
    linker.add_object_file(llvm.ObjectFileRef.from_data(code))
    linker.finalize_object()
    return linker.get_function_address(name), linker


def loop(name: str) -> Callable[..., int]:
    """The function of this name in `loops`."""
    with _lock:
        address, _ = _linked(name)

    def call(*matrices: Matrix) -> int:
        if not all(m.dtype == np.int64 and m.ndim == 2 and m.flags.c_contiguous for m in matrices):
            raise TypeError(f"{name} takes contiguous matrices of int64")
        shapes = np.array([m.shape for m in matrices], np.int64)
        function = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_void_p] * (len(matrices) + 1))(address)
        return int(function(shapes.ctypes.data, *(m.ctypes.data for m in matrices)))

    return call


def zeros(rows: int, columns: int) -> Matrix:
    return np.zeros((rows, columns), np.int64)


def with_rows(matrix: Matrix, rows: int) -> Matrix:
    """The same with zeros below it."""
    larger = zeros(rows, matrix.shape[1])
    larger[: len(matrix)] = matrix
    return larger


def bit_rows(masks: list[int], bits: int) -> Matrix:
    words = bits // 64 + 1
    data = bytearray().join(mask.to_bytes(8 * words, "little") for mask in masks)
    return np.frombuffer(data, "<i8").astype(np.int64, copy=False).reshape(len(masks), words)
