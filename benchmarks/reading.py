"""Benchmarks of reading large files: time against pandas, memory, and refusing oversized ones."""

import json
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import networkx
import numpy as np
import pandas as pd
import scipy.io
from harness import BDMST, SECOND_RELEASE, at_most, built_release, measure, run_parts

import bdmst

ROWS = 1_000_000
MEMORY_CAP = 2 * 2**30
# The parent's peak would count as the child's, so the child reports its own.
PEAK_OF_LOADING = (
    "import sys, bdmst; bdmst.load(sys.argv[1]); "
    "print([line.split()[1] for line in open('/proc/self/status') if 'VmHWM' in line][0])"
)
TIME_OF_LOADING = (
    "import sys, time, bdmst; began = time.perf_counter(); bdmst.load(sys.argv[1]); "
    "print(time.perf_counter() - began)"
)


def seconds_of(read: Callable[[Path], object], path: Path) -> float:
    """Return the time that `read` takes on the file."""
    began = time.perf_counter()
    read(path)
    return time.perf_counter() - began


def rows() -> None:
    """Time a million points against `pandas.read_csv`, in turns, taking the best of five each."""
    points = pd.DataFrame(1000 * np.random.default_rng(1).random((ROWS, 2)), columns=["x", "y"])
    named = points.round(6).assign(name=[f"Site{number}" for number in range(ROWS)])
    with TemporaryDirectory() as folder:
        path = Path(folder, "points.csv")
        for kind, table in {"x, y": points, "x, y and name": named}.items():
            table.to_csv(path, index=False)
            times = [
                [seconds_of(read, path) for read in (bdmst.load, pd.read_csv)] for _ in range(5)
            ]
            ours, theirs = np.min(times, axis=0)
            at_most(f"{kind}: {ours:.2f} s / pandas' {theirs:.2f} s", ours / theirs, 2)


def edges() -> None:
    """Print the time and memory for a million edges, which have no target."""
    table = np.random.default_rng(1).integers(1, 50_000, (ROWS, 3))
    with TemporaryDirectory() as folder:
        np.savetxt(path := Path(folder, "edges.csv"), table, "%d", ",", header="u,v,w", comments="")
        done = measure([sys.executable, "-c", PEAK_OF_LOADING, path])
    print(f"a million edges: {done.seconds:.1f} s with start-up, {int(done.output) >> 10} MB")


def matrix() -> None:
    """Measure the peak memory for a weight matrix of 3,000 nodes."""
    upper = np.triu(np.random.default_rng(1).uniform(100, 999, (3000, 3000)), 1)
    with TemporaryDirectory() as folder:
        np.savetxt(path := Path(folder, "matrix.csv"), upper + upper.T, "%.3f", ",")
        done = measure([sys.executable, "-c", PEAK_OF_LOADING, path])
        subject = f"{path.stat().st_size / 1e6:.0f} MB in {done.seconds:.1f} s, peak MB"
    at_most(subject, int(done.output) / 1024, 400)


def geopackage() -> None:
    """Time 100,000 named sites in a GeoPackage, as the median of five new processes."""
    import pyogrio
    import shapely

    count = 100_000
    points = (400_000, 5_500_000) + 50_000 * np.random.default_rng(1).random((count, 2))
    names = np.array([f"Site{number}" for number in range(count)], dtype=object)
    with TemporaryDirectory() as folder:
        path, shapes = f"{folder}/sites.gpkg", shapely.to_wkb(shapely.points(points))
        fields = {"name": names, "homes": np.arange(count) % 90}
        pyogrio.raw.write(
            path, shapes, [*fields.values()], [*fields], geometry_type="Point", crs="EPSG:25832"
        )
        runs = [measure([sys.executable, "-c", PEAK_OF_LOADING, path]) for _ in range(5)]
    done = sorted(runs, key=lambda run: run.seconds)[2]
    at_most(f"{count:,} sites, {int(done.output) >> 10} MB, seconds with start-up", done.seconds, 3)


def sample_files(folder: Path) -> None:
    """Write a large file in each of the main formats that the second release reads."""
    random, count = np.random.default_rng(1), 100_000
    sites = pd.DataFrame(80 * random.random((10 * count, 2)), columns=["lat", "lon"]).round(6)
    sites["name"] = [f"Site{number}" for number in range(len(sites))]
    sites.to_csv(folder / "points.csv", index=False)
    sites[:count].to_json(folder / "records.json", orient="records")
    sites[: count // 4].to_excel(folder / "points.xlsx", index=False)
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [lon, lat]},
            "properties": {"name": name},
        }
        for lat, lon, name in sites[:count].to_numpy()
    ]
    (folder / "points.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    graph = networkx.connected_watts_strogatz_graph(count // 10, 6, 0.2, seed=1)
    networkx.set_edge_attributes(graph, {edge: random.random() for edge in graph.edges}, "weight")
    networkx.write_gml(graph, folder / "graph.gml")
    networkx.write_graphml_xml(graph, folder / "graph.graphml")
    networkx.write_weighted_edgelist(graph, folder / "edges.txt")
    (folder / "graph.json").write_text(json.dumps(networkx.node_link_data(graph)))
    scipy.io.mmwrite(folder / "graph.mtx", networkx.to_scipy_sparse_array(graph))


def release() -> None:
    """Compare the time to load each format with an earlier release's, the best of five each."""
    with TemporaryDirectory() as folder, built_release(SECOND_RELEASE) as earlier:
        sample_files(Path(folder))
        for path in sorted(Path(folder).iterdir()):
            command = [sys.executable, "-c", TIME_OF_LOADING, path]
            turns = [[measure(command, each).json for each in (None, earlier)] for _ in range(5)]
            now, before = np.min(turns, axis=0)
            # Repeats of one measurement differ by this much.
            at_most(
                f"{path.name}: {now:.2f} s / {SECOND_RELEASE}'s {before:.2f} s", now / before, 1.05
            )


def oversized() -> None:
    """Time the refusal, within 2 GB, of a file with too many lines and one with too many nodes."""

    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))

    with TemporaryDirectory() as folder:
        for count, row in ((60_000_000, b"1,2\n"), (24_000_000, b"1.25,2.5\n")):
            (path := Path(folder, "points.csv")).write_bytes(b"x,y\n" + row * count)
            began = time.perf_counter()
            command = [*BDMST, "solve", path, "-k", "9"]
            done = subprocess.run(command, capture_output=True, text=True, preexec_fn=cap)
            if done.returncode != 2 or "more than the limit" not in done.stderr:
                raise SystemExit(f"not refused for its size: {done.stderr}")
            at_most(f"{count:,} points refused, seconds", time.perf_counter() - began, 10)


if __name__ == "__main__":
    run_parts(
        {part.__name__: part for part in (rows, edges, matrix, geopackage, release, oversized)}
    )
