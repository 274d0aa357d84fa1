"""A script that reads one workbook, NetCDF file or layer, from standard input to standard output.

The compiled libraries for these formats believe what a file says. Two far cells in a sheet, or one
damaged byte, can abort the process, and an HDF5 dataset can name any file as its storage. So they
run here, with limited memory and unable to open files. It imports nothing of Stormline, to start
quickly.
"""

import io
import math
import pickle
import sys
from contextlib import suppress
from typing import Any

_PROJECTED = b'{"geometryType":"esriGeometryPoint","spatialReference":{"wkid":32616},"features":[]}'


def _confine(memory_bytes: int) -> None:
    if sys.platform != "win32":
        import resource

        most = {
            resource.RLIMIT_AS: memory_bytes,
            resource.RLIMIT_CORE: 0,
            resource.RLIMIT_NOFILE: 0,
        }
        for kind, limit in most.items():
            with suppress(ValueError, OSError):
                resource.setrlimit(kind, (limit, limit))


def _workbook(content: bytes, memory_bytes: int, most_cells: int, wanted: list[str] | None) -> Any:
    """The rows of each sheet, by name. Sheets that are not `wanted` have none."""
    import datetime  # noqa: F401  The library imports it when it meets a date.

    from python_calamine import CalamineWorkbook

    _confine(memory_bytes)
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(content)), dict[str, Any]()
    for name in book.sheet_names:
        sheets[name] = []
        if wanted is None or name in wanted:
            sheet = book.get_sheet_by_name(name)
            if (most_cells := most_cells - math.prod(n + 1 for n in sheet.end or (0, 0))) < 0:
                raise MemoryError
            sheets[name] = sheet.to_python(skip_empty_area=False)
    return sheets


def _netcdf(content: bytes, memory_bytes: int, most_cells: int, wanted: list[str]) -> Any:
    """Each wanted variable, by storm or by storm and time, as an array by fix that has a `lat`."""
    import netCDF4
    import numpy as np
    import numpy.ma

    _confine(memory_bytes)
    with netCDF4.Dataset("tracks", memory=content) as file:
        file.set_auto_chartostring(False)
        variables = {name: file[name] for name in wanted if name in file.variables}
        if "lat" not in variables:
            return dict.fromkeys(variables)
        if any(math.prod(variable.shape[:2]) > most_cells for variable in variables.values()):
            raise MemoryError
        present, by_fix = ~np.ma.getmaskarray(file["lat"][:]), {}
        for name, variable in variables.items():
            values = variable[:]
            if values.dtype.kind == "S":
                letters = np.ascontiguousarray(np.ma.filled(values, b""))
                values = letters.view(f"S{letters.shape[-1]}")[..., 0]
            values = np.repeat(values, present.sum(axis=1)) if values.ndim == 1 else values[present]
            is_text = values.dtype.kind == "S"
            by_fix[name] = values if is_text else np.ma.filled(values.astype(float), np.nan)
        return by_fix


def _layer(content: bytes, memory_bytes: int, most_cells: int, wanted: list[str]) -> Any:
    """The layers' names, and the attributes, shapes and CRS of the `wanted` or only one."""
    import pyogrio

    pyogrio.read_info(_PROJECTED)  # PROJ opens its database now, while it can.
    _confine(memory_bytes)
    # By number, since a format without names takes a new one at each opening.
    numbers = {str(name): n for n, (name, kind) in enumerate(pyogrio.list_layers(content)) if kind}
    if len(found := [n for name, n in numbers.items() if name in (wanted or numbers)]) != 1:
        return list(numbers), None
    about, _, shapes, columns = pyogrio.raw.read(
        content, layer=found[0], force_2d=True, datetime_as_string=True
    )
    if len(shapes) * len(columns) > most_cells:
        raise MemoryError
    cells = {str(n): column.tolist() for n, column in zip(about["fields"], columns, strict=True)}
    return list(numbers), (cells, shapes, about["crs"])


def _main() -> None:
    kind, *arguments = pickle.load(sys.stdin.buffer)
    try:
        answer = (
            "read",
            {"workbook": _workbook, "netcdf": _netcdf, "layer": _layer}[kind](*arguments),
        )
    except MemoryError:
        answer = "too large", None
    except BaseException as error:  # A panic in Rust is no Exception.
        outcome = "too large" if "Cell limit" in str(error) else "damaged"
        answer = outcome, str(error) or type(error).__name__
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    _main()
