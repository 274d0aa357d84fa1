"""A GeoPackage is a database, whose views and virtual tables can run code and open files."""

import re
import sqlite3
from contextlib import closing
from pathlib import Path

from stormline.findings import refusal
from stormline.messages import say
from stormline.readers.crs import refuse_linked_crs
from stormline.readers.layers import rare
from stormline.readers.layers.features import UNREADABLE, Features, chosen
from stormline.readers.layers.ogr import Dataset

MARK = b"SQLite format 3\0"
_SPATIAL_INDEX = re.compile(
    r'CREATE VIRTUAL TABLE (?:"[^"]+"|\w+) USING rtree ?\([\w\s,"]*\)', re.IGNORECASE
)
_ORDINARY = re.compile(r"CREATE TABLE\b", re.IGNORECASE)
# Tables that GDAL consults of its own accord.
_CONSULTED = ("gpkg", "rtree_", "ogr_", "nga_", "sqlite_")


def refuse_unsaved(path: Path) -> None:
    """While QGIS has the file open, its latest changes are in a journal beside it."""
    journal = path.with_name(f"{path.name}-wal")
    if journal.is_file() and journal.stat().st_size:
        message = say(
            "Some changes to this GeoPackage are still in {name}. Close it in QGIS, and try again.",
            name=journal.name,
        )
        raise refusal(path, message)


def _own_views(base: sqlite3.Connection, path: Path) -> set[str]:
    """In lower case. Anything else that is computed is refused."""
    query = "SELECT name, sql FROM sqlite_master WHERE lower(type) NOT IN ('index', 'trigger')"
    views = set()
    for name, sql in ((str(name), str(sql)) for name, sql in base.execute(query)):
        if sql.upper().startswith("CREATE VIEW") and not name.lower().startswith(_CONSULTED):
            views.add(name.lower())
        elif not (_ORDINARY.match(sql) or _SPATIAL_INDEX.fullmatch(sql)):
            message = say(
                '"{name}" is a view or a virtual table, which is not read. Export the layer to a '
                "new GeoPackage.",
                name=name,
            )
            raise refusal(path, message)
    return views


def dataset(content: bytes, path: Path, layer: str | None) -> Dataset | Features:
    # Marked as having no journal, which memory cannot hold, and as no other driver's database.
    whole = memoryview(content)
    content = b"".join((whole[:18], b"\1\1", whole[20:68], b"GPKG", whole[72:]))
    try:
        with closing(sqlite3.connect(":memory:")) as base:
            base.text_factory = lambda text: text.decode("utf-8", "replace")
            base.deserialize(content)
            base.execute("PRAGMA trusted_schema = OFF")
            views = _own_views(base, path)
            for row in base.execute("SELECT * FROM gpkg_spatial_ref_sys"):
                refuse_linked_crs(" ".join(map(str, row)), path)
            listed = base.execute("SELECT table_name FROM gpkg_geometry_columns")
            name = chosen([str(name) for (name,) in listed], layer, path)
            if name.lower() in views:
                return rare.features("GPKG", content, path, name)
            quoted = name.replace('"', '""')
            (count,) = base.execute(f'SELECT count(*) FROM "{quoted}"').fetchone()
            return Dataset(_with_true_count(base, name, count) or content, name, count, path)
    except (sqlite3.Error, UnicodeError, MemoryError) as error:
        raise refusal(path, say(UNREADABLE, cause=str(error))) from None


def _with_true_count(base: sqlite3.Connection, name: str, count: int) -> bytes | None:
    """The database mended, if its note of the layer's size is wrong. Readers allocate by that."""
    if not base.execute("PRAGMA table_info(gpkg_ogr_contents)").fetchall():
        return None
    query = "SELECT feature_count FROM gpkg_ogr_contents WHERE lower(table_name) = lower(?)"
    if all(noted in (None, count) for (noted,) in base.execute(query, (name,))):
        return None
    base.execute("DROP TABLE gpkg_ogr_contents")
    return base.serialize()
