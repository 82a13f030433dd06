"""How each format begins. Nothing is taken for delimited text until all of these have failed."""

import re

SNIFFED = 2056  # The first bytes, which tell the format. HDF5's 8 may follow 2,048 of a user's.

CONVERT = "save the table as CSV, .npy or Parquet"
_UNPACK = "unpack it first"
_BINARY = {
    "npy": rb"\x93NUMPY",
    "zip": rb"PK\x03\x04|PK\x05\x06",
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9]1AY&SY",
    "xz": rb"\xfd7zXZ\0",
    "idx": rb"\0\0[\x08\x09\x0b-\x0e][\x01-\x07].{4}",
    "parquet": rb"PAR1\x15",
    "arrow": rb"ARROW1\0\0",
    "arrow stream": rb"\xff{4}..\0\0",
    "hdf5": rb"(|.{512}|.{1024}|.{2048})\x89HDF\r\n\x1a\n",
    "matlab": rb".{124}(\0\x01IM|\x01\0MI)",
}
_REFUSED = {
    rb"\x80[\x02-\x05]": f"a pickle, and pickles are never loaded as they can run code; {CONVERT}",
    rb"\xd0\xcf\x11\xe0": f"an old or password-protected Excel file; {CONVERT}",
    rb"%PDF|\{\\rtf": f"a PDF or RTF document; {CONVERT}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*": f"a picture; {CONVERT}",
    rb"SQLite format 3\0": f"an SQLite database; {CONVERT}",
    rb"CDF[\x01\x02\x05]": f"a netCDF 3 file; {CONVERT}",
    rb"RD[ABX][23]\n|X\n\0\0\0[\x02\x03]": f"an R data file; {CONVERT}",
    rb"\$FL[23]@": f"an SPSS file; {CONVERT}",
    rb"<stata_dta>|[n-s][\x01\x02]\x01\0": f"a Stata file; {CONVERT}",
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}": f"a SAS file; {CONVERT}",
    rb"Obj\x01": f"an Avro file; {CONVERT}",
    rb"ORC[\0-\x08\x0b-\x1f]|ORC\n[\0-\x1f]": f"an ORC file; {CONVERT}",
    rb"FEA1\0": f"a Feather 1 file; {CONVERT}",
    rb'....\0{4}\{"': f"a safetensors file; {CONVERT}",
    rb".{257}ustar(\0|  \0)": f"a tar archive; {_UNPACK}",
    rb"\x28\xb5\x2f\xfd|\x04\x22\x4d\x18": f"compressed with Zstandard or LZ4; {_UNPACK}",
    rb"7z\xbc\xaf|Rar!\x1a": f"a 7z or RAR archive; {_UNPACK}",
}
_TEXT = {
    "matrix market": rb"(?i:%%?MatrixMarket\s)",
    "arff": rb"(%[^\n]*+\s*+)*+(?i:@relation\s)",
}
_REFUSED_TEXT = {
    rb"(?i:<(\?xml|!doctype|!--|html|table|svg))": f"XML or HTML; {CONVERT}",
    rb"%YAML|(---\s+)?(\w+:\s+)?- +(\[|- |\w+: )": f"YAML; {CONVERT}",
    rb"ply\r?\nformat |# \.PCD |# vtk DataFile": f"a PLY, PCD or VTK model; {CONVERT}",
    rb"version https://git-lfs": "a Git LFS pointer; fetch the file itself with git lfs pull",
}
_COMMENTS = re.compile(rb"\A((#|//|```).*\s*)+")
_JSON = re.compile(rb'(\[\s*)*(\{\s*["\'}]|\[\s*([-\d"\]]|null|NaN|true|false))')
_BRACKETS_THEN_MORE = re.compile(rb'\[[^][{"\n]*\][ \t]*[^\s\[]')  # As in a log, or a title.
_PAIR = rb"\d+:[-+.\w]+"
_LIBSVM = re.compile(rb"([-+.,\deE]+\s+)?(qid:\d+\s+)?(%b\s*+)++(#.*)?" % _PAIR)
_CLOCK = re.compile(rb"(0\d|[2-9]|1\d|2[0-3]):[0-5]\d")


def binary_format(start: bytes) -> str | None:
    return _first_match(start, _BINARY, _REFUSED)


def text_format(start: bytes, *, delimited: bool) -> str | None:
    """JSON and libsvm have no signature, so they are guessed, unless the text is `delimited`."""
    start = start.lstrip()
    if found := _first_match(start, _TEXT, {} if delimited else _REFUSED_TEXT):
        return found
    if delimited:
        return None
    code = _COMMENTS.sub(b"", start)
    if _JSON.match(code) and not _BRACKETS_THEN_MORE.match(code):
        return "json"
    return "libsvm" if _is_libsvm(start) else None


def _first_match(start: bytes, known: dict[str, bytes], refused: dict[bytes, str]) -> str | None:
    for name, signature in known.items():
        if re.match(signature, start, re.DOTALL):
            return name
    for signature, what in refused.items():
        if re.match(signature, start, re.DOTALL):
            raise ValueError(f"it is {what}")
    return None


def _is_libsvm(start: bytes) -> bool:
    """Most lines are a label and index:value pairs, and those are not times of day."""
    lines = [line.strip() for line in start.splitlines() if line.strip()[:1] not in b"#"]
    rows = [re.findall(_PAIR, line) for line in lines if _LIBSVM.fullmatch(line)]
    return 2 * len(rows) >= len(lines) and not _are_times(rows)


def _are_times(rows: list[list[bytes]]) -> bool:
    """2:10 3:25 could be either. libsvm's indices rise, and it pads no number with a zero."""
    pairs = [pair for row in rows for pair in row]
    if not all(map(_CLOCK.fullmatch, pairs)):
        return False
    hours = ([int(pair[:-3]) for pair in row] for row in rows)
    rising = all(row == sorted(set(row)) for row in hours)
    return len(pairs) == len(rows) or not rising or any(re.search(rb"\b0", p) for p in pairs)
