"""No two files import each other, however indirectly, even late or only for types."""

from graphlib import TopologicalSorter

import pytest


def test_no_import_circle():
    grimp = pytest.importorskip("grimp")
    graph = grimp.build_graph("proofs_check", "quantum", "reference", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports)
