"""RESULT.json: centres with their columns and scale, as `cluster --json` also prints them."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from proofs_check.cli.job.scale import Scale
from proofs_check.files import ReadOptions, Table
from reference.data.arrays import Floats, as_points

KINDS = ("standard", "unit")
NUMBERED = re.compile(r"x[1-9][0-9]{0,17}")


@dataclass(frozen=True, eq=False)
class Saved:
    table: Table  # The centres as users see them.
    scale: Scale
    scaled_centers: Floats
    weight_column: str | None


def as_json(centers: Floats, scale: Scale) -> dict[str, Any]:
    """Undoing a scale rounds the centres, so they are also kept as they were fitted. That second
    table also makes a reader that knows no scales refuse the file."""
    document = {"centers": scale.shown(centers).tolist(), "scale": scale.kind}
    if scale.kind == "standard":
        document |= {"offsets": scale.offsets.tolist(), "deviations": scale.deviations.tolist()}
    return document | ({"scaled_centers": centers.tolist()} if scale.kind else {})


def read_saved(path: Path, reading: ReadOptions) -> Saved | None:
    """None if the file is no saved result, and so is left to the reader of tables."""
    try:
        reading.check_size(Path(path).stat().st_size, "the file holds")
        document = json.loads(Path(path).read_bytes())
        schema, kind = document.get("schema"), document.get("scale")
    except (OSError, ValueError, AttributeError, RecursionError):
        return None
    scaled = kind in KINDS or "scaled_centers" in document
    if not scaled and not isinstance(schema, int | float):
        return None
    if schema != 1:
        raise ValueError(f"{path} has schema {schema!r}, but this ukmeans reads only schema 1")
    if not scaled and "centers" in document and "scale" not in document:
        return None  # Releases without --scale wrote plain centres.
    try:
        return _parsed(document)
    except (KeyError, ValueError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else error
        raise ValueError(f"{path} is damaged, or is not a saved clustering: {cause}") from None


def _parsed(document: dict[str, Any]) -> Saved:
    centers = as_points(document["centers"], "'centers'")
    (k, d), names, kind = centers.shape, document["columns"], document["scale"]
    if not isinstance(names, list) or list(map(type, names)) != [str] * d:
        raise ValueError(f"'columns' must be {d} names, one for each coordinate of a centre")
    if kind not in (KINDS if "scaled_centers" in document else (None, *KINDS)):
        raise ValueError(f"its scale is {kind!r:.40}, and not 'standard' or 'unit'")
    keys = ("offsets", "deviations") if kind == "standard" else ()
    vectors = [as_points([document[key]], repr(key))[0] for key in keys]
    if vectors and (list(map(len, vectors)) != [d, d] or vectors[1].min() < 0):
        raise ValueError(f"it must have {d} offsets and {d} deviations, none of those negative")
    fitted = as_points(document["scaled_centers"], "'scaled_centers'") if kind else centers
    first = document.get("first_index")
    if first is not None and not (first in (0, 1) and all(map(NUMBERED.fullmatch, names))):
        raise ValueError("'first_index' must be 0 or 1, and goes with the columns x1, x2, ...")
    table = Table(centers, tuple(names), np.ones(k, bool), named=True, first_index=first)
    return Saved(table, Scale(kind, *vectors), fitted, document.get("weights"))
