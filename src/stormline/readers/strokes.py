"""The positions of located strokes, from a layer or from a table of any length."""

import csv
import io
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from stormline.arrays import Array
from stormline.findings import refusal
from stormline.messages import say
from stormline.readers import gis, limits
from stormline.readers.binary import is_workbook
from stormline.readers.disk import unpacked
from stormline.readers.layers import Layer, open_layer
from stormline.readers.layers.ogr import Dataset
from stormline.readers.sheet import Sheet
from stormline.readers.sites import (
    POSITION,
    check_degrees,
    coordinates,
    read_sites,
    refuse_degrees_as_projected,
)
from stormline.readers.tables import is_total, text_layout, totals_message
from stormline.readers.text import check_lines, decode, encodings

_SMALL_BYTES, _SMALL_LAYER = 2_000_000, 20_000
_HEAD_BYTES, _CHECKED = 200_000, 10_000
_ROWS_AT_ONCE, _CELLS_AT_ONCE = 250_000, 2_500_000
_END_OF_FILE = "\x1a"
_COLUMNS = [column for column in POSITION if column.name != "wkt"]


def _plain_numbers(cells: list[str]) -> Array | None:
    """Where all are plain, with either decimal mark, and too small to have a thousands mark."""
    try:
        numbers = np.array(" ".join(cells).replace(",", ".").split(" "), float)
    except ValueError:
        return None
    return numbers if len(numbers) == len(cells) and (np.abs(numbers) <= 360).all() else None


def _chunks(file: Any, path: Path, head: bytes, crs: str | None) -> Iterator[tuple[Array, Array]]:
    """Rows that are not plain go through the general reader, for its spellings and its faults."""
    delimiter, header_row = text_layout(decode(head, path), _COLUMNS, path)
    with io.TextIOWrapper(file, encodings(head)[0], errors="replace") as text:
        rows = csv.reader(text, delimiter=delimiter, skipinitialspace=True)
        headers = next((row for row in rows if rows.line_num >= header_row), [])
        limits.check_table(0, len(headers), path)
        places = {column.name: column.places(headers) for column in _COLUMNS}
        wanted = sorted({place for found in places.values() for place in found})
        is_plain = not crs and all(len(places[axis]) == 1 for axis in ("lon", "lat"))
        first_row: list[str] = []
        for chunk in pd.read_csv(
            text,
            sep=delimiter,
            header=None,
            names=range(len(headers) + 1),
            dtype=object,
            na_filter=False,
            skipinitialspace=True,
            skip_blank_lines=False,
            chunksize=min(_ROWS_AT_ONCE, _CELLS_AT_ONCE // (len(headers) + 1)),
            index_col=False,
        ):
            chunk = chunk[(chunk != "").any(axis=1)]
            if not chunk.empty and "".join(chunk.iloc[-1]).strip() in ("", _END_OF_FILE):
                chunk = chunk.iloc[:-1]
            if chunk.empty:
                continue
            numbers, first_row = chunk.index + header_row + 1, first_row or chunk.iloc[0].tolist()
            if (too_long := chunk[len(headers)] != "").any():
                raise pd.errors.ParserError(f"row {numbers[int(too_long.argmax())]}")
            cells = {place: chunk[place].tolist() for place in wanted}
            named = [headers[place] for place in wanted]
            sheet = Sheet(str(path), named, list(cells.values()), numbers.tolist(), _COLUMNS)
            if is_total(chunk.iloc[-1].tolist(), first_row):
                sheet.note(len(sheet) - 1, "", totals_message())
            east, north = (
                _plain_numbers(cells[places[axis][0]]) if is_plain else None
                for axis in ("lon", "lat")
            )
            if east is None or north is None:
                east, north = coordinates(sheet, crs)
            sheet.finish()
            yield east, north


def _in_long_table(path: Path, crs: str | None) -> tuple[Array, Array] | None:
    """East and north, as the file gives them. None for a file that the general reader takes."""
    with unpacked(path, limits.STROKES_MB) as (file, size):
        head = file.read(_HEAD_BYTES)
        has_wkt = b"wkt" in head[:2000].lower().replace(b"\0", b"")
        if size <= _SMALL_BYTES or is_workbook(head) or has_wkt:
            return None
        file.seek(0)
        blocks = iter(partial(file.read, limits.MB), b"")
        check_lines(blocks, limits.STROKES, limits.TOO_MANY_STROKES, path)
        file.seek(0)
        try:
            with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
                chunks = list(_chunks(file, path, head, crs))
        except (pd.errors.ParserError, pd.errors.ParserWarning, csv.Error) as error:
            message = say(
                "A row has more cells than the headers, or a quote that is not closed ({cause}).",
                cause=str(error).strip(),
            )
            raise refusal(path, message) from None
    if not chunks:
        raise refusal(path, say("The table has headers but no rows. Add some."))
    east, north = map(np.concatenate, zip(*chunks, strict=True))
    return east, north


def _in_long_layer(
    source: Layer, path: Path, crs: str | None
) -> tuple[tuple[Array, Array] | None, str | None]:
    """The same for a layer of single points, and the CRS that they are in."""
    if isinstance(source, Dataset) and source.count > _SMALL_LAYER:
        limits.at_most(limits.STROKES, source.count, limits.TOO_MANY_STROKES, path)
        boxes, own_crs = source.boxes()
        if (boxes[:2] == boxes[2:]).all() and gis.is_crs(crs or own_crs or ""):
            return (boxes[0], boxes[1]), crs or own_crs
    return None, None


def read_strokes(path: Path, crs: str | None, layer: str | None) -> tuple[Array, Array]:
    """Latitudes and longitudes. Other columns are not read."""
    source = open_layer(path, layer) if path.suffix.lower() in gis.SUFFIXES else None
    if source:
        given, given_crs = _in_long_layer(source, path, crs)
    else:
        given, given_crs = _in_long_table(path, crs), crs
    if given is None:
        places = read_sites(path, (), crs, layer, 10_000, identity=(), source=source)
        if not np.isnan(places.bearing_deg).all():
            raise refusal(path, say("The file has lines, and strokes are points."))
        places.sheet.finish()
        return places.lat, places.lon
    some = slice(None, None, len(given[0]) // _CHECKED + 1)
    refuse_degrees_as_projected(path, given[0][some], given[1][some], crs)
    lon, lat = gis.transformed(*given, given_crs) if given_crs else given
    # Only what is wrong with the sample as a whole counts, such as swapped columns.
    sample = Sheet(str(path), [], [], [0], [])
    x, y = given[0][some], given[1][some]
    check_degrees(sample, np.zeros(len(x), int), x, y, lon[some], lat[some], trusted=bool(crs))
    if faults := [finding for finding in sample.findings if not finding.within]:
        raise refusal(path, faults[0].message)
    if not ((np.abs(lat) <= 90) & (np.abs(lon) <= 360)).all():
        raise refusal(
            path, say("The position is not on the Earth. Check for swapped or mistyped values.")
        )
    return lat, lon
