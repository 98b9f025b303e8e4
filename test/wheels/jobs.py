"""A small job for each of several libraries with native code. Each returns plain values."""

import io
import tempfile
from pathlib import Path


def numpy() -> object:
    import numpy as np

    # This is large enough for the linear algebra library to use its threads and much stack.
    inverse = np.linalg.inv(np.eye(300) + np.ones((300, 300)))
    return round(float(inverse.sum()) * 301)


def pandas() -> object:
    import pandas as pd

    sales = pd.read_csv(io.StringIO("town,sold\nOslo,2\nLima,3\nOslo,5\n"))
    return sales.groupby("town")["sold"].sum().to_dict()


def scipy() -> object:
    from scipy import optimize

    # The solver is written in C++.
    best = optimize.linprog([-1, -2], A_ub=[[1, 1]], b_ub=[4], bounds=(0, 3))
    return [round(value) for value in best.x.tolist()]


def scikit_learn() -> object:
    from sklearn.cluster import KMeans

    # The clustering runs on OpenMP's threads.
    model = KMeans(2, n_init=2, random_state=0).fit([[0.0], [2.0], [10.0], [12.0]])
    return sorted(round(center) for center in model.cluster_centers_.ravel().tolist())


def pyarrow() -> object:
    import pyarrow as pa
    from pyarrow import compute, parquet

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "words.parquet")
        parquet.write_table(pa.table({"word": ["ab", "cd", None]}), path, compression="gzip")
        return compute.match_substring_regex(parquet.read_table(path)["word"], "^a").to_pylist()


def polars() -> object:
    import polars as pl

    # Polars calls the function from a thread of its own.
    tripled = pl.col("n").map_elements(lambda n: 3 * n, return_dtype=pl.Int64)
    return pl.LazyFrame({"n": [1, 2, 3]}).select(tripled.sum()).collect().item()


def duckdb() -> object:
    import duckdb as db

    try:
        db.sql("select * from missing")
    except db.CatalogException:  # It began as a C++ exception.
        return db.sql("select sum(range) from range(100000)").fetchall()[0][0]
    return None


def grpcio() -> object:
    from concurrent.futures import ThreadPoolExecutor

    import grpc

    shout = grpc.unary_unary_rpc_method_handler(lambda request, _: request.upper())
    service = grpc.method_handlers_generic_handler("Echo", {"Shout": shout})
    server = grpc.server(ThreadPoolExecutor(1), [service])
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    with grpc.insecure_channel(f"127.0.0.1:{port}", [("grpc.enable_http_proxy", 0)]) as channel:
        answer = channel.unary_unary("/Echo/Shout")(b"hello", timeout=30)
    server.stop(None).wait()
    return answer.decode()


def cryptography() -> object:
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
    from cryptography.hazmat.primitives.ciphers.aead import AESGCM

    key = Ed25519PrivateKey.generate()
    key.public_key().verify(key.sign(b"signed"), b"signed")
    cipher, nonce = AESGCM(AESGCM.generate_key(128)), bytes(12)
    return cipher.decrypt(nonce, cipher.encrypt(nonce, b"sealed", None), None).decode()


def opencv() -> object:
    import cv2
    import numpy as np

    picture = np.zeros((40, 40), np.uint8)
    cv2.rectangle(picture, (5, 10), (14, 29), 255, cv2.FILLED)
    return list(cv2.boundingRect(cv2.imdecode(cv2.imencode(".png", picture)[1], 0)))


def onnxruntime() -> object:
    import numpy as np
    import onnxruntime as ort
    from onnxruntime.datasets import get_example

    ort.disable_telemetry_events()
    session = ort.InferenceSession(get_example("sigmoid.onnx"), providers=["CPUExecutionProvider"])
    return float(session.run(None, {"x": np.zeros((3, 4, 5), np.float32)})[0].sum())
