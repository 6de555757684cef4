"""A result in the form that a store keeps. Workers make it, so that the one writer has little to do."""

import io
import json
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np

from coldform.studies.case import Case
from coldform.studies.result import Result


class Packed(NamedTuple):
    """``result`` has no arrays: they are the HDF5 file in ``arrays``. ``resolved_inputs`` is JSON."""

    result: Result
    arrays: bytes
    resolved_inputs: str
    coldform_version: str


@cache
def coldform_version() -> str:
    return version("coldform")


def pack(case: Case, result: Result) -> Packed:
    with h5py.File(content := io.BytesIO(), "w") as file:
        for name, array in result.arrays.items():
            file.create_dataset(name, data=array)
    resolved = case.model_copy(update={"imperfection": case.imperfection_used()}).model_dump(exclude={"design"})
    steel = case.material.steel()
    resolved["steel"] = {"model": case.material.law, "E": steel.E, "fy": steel.fy, "fu": steel.fu, "n": steel.n}
    return Packed(replace(result, arrays={}), content.getvalue(), json.dumps(resolved), coldform_version())


def read_arrays(path: Path) -> dict[str, np.ndarray]:
    """h5py's low level reads many small arrays twice as fast, which a report of every case feels."""
    arrays, names = dict[str, np.ndarray](), list[bytes]()
    with h5py.File(path, "r") as file:
        file.id.links.visit(names.append)
        for name in names:
            if isinstance(item := h5py.h5o.open(file.id, name), h5py.h5d.DatasetID):
                arrays[name.decode()] = array = np.empty(item.shape, item.dtype)
                item.read(h5py.h5s.ALL, h5py.h5s.ALL, array)
    return arrays
