"""Writes a few valid inputs for each fuzz target: seeds.py FOLDER."""

import datetime
import io
import json
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import scipy.io
import scipy.sparse
import xlwt


def saved(save):
    buffer = io.BytesIO()
    save(buffer)
    return buffer.getvalue()


def spss(frame, **way):
    with tempfile.NamedTemporaryFile() as file:
        pyreadstat.write_sav(frame, file.name, **way)
        return Path(file.name).read_bytes()


def tar(file):
    with tarfile.open(fileobj=file, mode="w") as archive:
        entry = tarfile.TarInfo("é/a.csv")
        entry.size = 8
        archive.addfile(entry, io.BytesIO(b"1,0\n0,1\n"))


cells = np.eye(3, 4, dtype=bool)
book = openpyxl.Workbook()
for row in [["who", "a"], ["ann", 1], ["bo", 0]]:
    book.active.append(row)
variables = {"x": cells, "s": scipy.sparse.csc_matrix(cells * 1.0), "n": np.array(list("abc"), dtype=object)}
files = [
    saved(lambda file: np.save(file, cells)),
    saved(lambda file: np.savez(file, x=cells * 1.0, n=np.array(list("abc")))),
    saved(lambda file: scipy.sparse.save_npz(file, scipy.sparse.csr_matrix(cells), compressed=False)),
    saved(lambda file: scipy.io.savemat(file, variables)),
    saved(lambda file: scipy.io.savemat(file, {"s": variables["s"]})),
    saved(book.save),
    b"%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 1\n",
    b"%%MatrixMarket matrix array real skew-symmetric\n2 2\n1\n",
    b"sptensor\n2\n2 2\n1\n1 2 1\n",
    b"tensor\n2\n1 2\n1\n0\n",
    b"1 1 2 1\n2 3 1 0\n",
    b'Title\n\n# note\nwho;a;b\n"ann";yes;\nbo;no;x\n\nSource\n',
    b"at,who,on\n2024-01-02 09:00,ann,1\n13/01/2024,bo,0\n",
    b"3 7\n\n5 7 9\n",
]
tables = [
    b"Timestamp,Age,Pets?,Tea?,Jam?\n,,Response,Response,Response\n1/2/2025 9:00,31,a;b,Yes,Checked\n1/2/2025 9:07,45,b,No,Unchecked\nTotal,76,,1,1\n",
    b"id,from,to,n,at\n1,a,b,2.5,1743412500\n2,b,c,0,1743500700\n3,c,a,-99,1743600700\n",
    b'Till\n\njam,"rye bread"\ntea\ntea,jam,rye bread\n',
    b"3 4 2\n1 4\n2 1\n",
    "who;a;b;c\nann;Evet;Hayır;✓\nbo;Hayır;Evet;\u00d7\ncy;Evet;Evet;✓\n".encode(),
    b'k,a,b,c,l,v\nu,A_1,,12%,"X, y and z, W",0 1\nv,,B_2,"1,200",W,[1 0]\nw,A_3,B_3,.,"X, y and z",[1 1]\n',
    *files[-3:],
]
old = xlwt.Workbook()
sheet = old.add_sheet("s")
sheet.write_merge(1, 2, 0, 0, "ann")
sheet.write(1, 1, datetime.date(2025, 1, 2), xlwt.easyxf(num_format_str="D-MMM-YY"))
for column, value in enumerate(["who", "\u0436", True, 1, 2, 0.3, xlwt.Formula("A1")]):
    sheet.write(0, column, value)
frame = pa.table({"who": ["a", "b", None], "n": [1, 0, 1], "on": [True, None, False], "tags": [["x"], [], ["x", "y"]]})
delta = {"use_dictionary": False, "column_encoding": {"who": "DELTA_BYTE_ARRAY", "n": "DELTA_BINARY_PACKED"}}
ways = [{"compression": codec} for codec in ("snappy", "gzip", "zstd", "lz4")]
ways += [{"compression": "none"} | way for way in ({}, {"data_page_version": "2.0"}, delta)]
content = (
    b'<d><style name="h"><table-properties display="false"/></style><table name="s" style-name="h">'
    b'<table-row number-rows-repeated="2"><table-cell number-rows-spanned="2"><p>a &amp;<s/>b</p></table-cell>'
    b'<table-cell value-type="float" value="1" formula="1" number-columns-repeated="2"/></table-row></table></d>'
)
answers = pd.DataFrame({"who": ["a", "b", "c"], "q": [1, 2, 9], "r": [2.0, None, 1.0], "on": pd.to_datetime(["2025-01-02"] * 3)})
labels = {"q": {1: "Yes", 2: "No"}}
indexed = answers.assign(on=answers["on"].dt.to_period("M")).set_index("who")
biom = {"rows": [{"id": "a"}, {"id": 2}], "columns": [{"id": "x"}, {"id": "y"}], "shape": [2, 2]}
formats = {
    "gmt": [b"A\thttp://a\tx\ty\nB\t\ty\n"],
    "maf": [b"#version 2.4\nHugo_Symbol\tCenter\tTumor_Sample_Barcode\nA\t\ts\nB\tx\tt\n"],
    "spmf": [b"@CONVERTED_FROM_TEXT\n@ITEM=1=jam\n1 2\n2\n"],
    "biom": [json.dumps(biom | {"matrix_type": kind, "data": data}).encode() for kind, data in [("sparse", [[0, 1, 3]]), ("dense", [[0, 1], [2, 0]])]],
    "tenx": [b"%%MatrixMarket matrix coordinate integer general\n2 2 1\n2 1 4\n\0e\tA\nf\tB\n\0c\nd\n"],
    "tar": [saved(tar)[:2048]],
    "parts": [b"NEXT".join([saved(indexed.to_parquet)] * 2)],
    "sav": [
        spss(answers, variable_value_labels=labels, missing_ranges={"q": [9]}, **way) for way in ({}, {"row_compress": True}, {"compress": True})
    ],
    "dta": [
        saved(lambda file, way=way: answers.to_stata(file, value_labels=labels, **way))
        for way in ({}, {"version": 117}, {"version": 118, "convert_strl": ["who"]})
    ],
    "files": files,
    "tables": tables,
    "cxt": [b"B\n\n2\n3\n\na\nb\nx\ny\nz\nX..\n?x.\n"],
    "arff": [b"@relation r\n@attribute 'a b' {no,yes}\n@attribute c numeric\n@attribute d {u,v}\n@data\nyes,?,'u'\n{1 1, 2 v}\n"],
    "json": [b'{"d": [{"a": "x", "b": true, "c": {"d": 0}}, {"b": null, "e": ["p", 1.5]}]}', b"[1, 0]\n[0, 1]\n"]
    + [indexed[["q", "r"]].to_json(orient=orient).encode() for orient in ("columns", "index", "split")]
    + [b'{"u": {"a": ["x"], "b": ["x", "y"]}}'],
    "pbm": [b"P1\n# a\n2 2\n10 0 1\n", b"P4 9 2\n\x80\xff\x40\x00"],
    "ods": [content],
    "xls": [old.get_biff_data()],
    "parquet": [saved(lambda file, way=way: pq.write_table(frame, file, store_schema=False, write_statistics=False, **way)) for way in ways]
    + [saved(indexed.to_parquet), saved(answers[1:].to_parquet)],
}
properties = {
    "category": "qpu",
    "qubits": list(range(8)),
    "couplers": [[a, b] for a in range(4) for b in range(4, 8)],
    "topology": {"type": "chimera", "shape": [2]},
    "h_range": [-2, 2],
    "j_range": [-1, 1],
    "problem_run_duration_range": [0, 1e6],
    "problem_timing_data": {
        "typical_programming_time": 9,
        "default_programming_thermalization": 1,
        "default_readout_thermalization": 0,
        "qpu_delay_time_per_sample": 2,
        "readout_time_model": "pwl_linear",
        "readout_time_model_parameters": [0, 9, 1, 2],
    },
}
answer = {"active_variables": "HgAAAB8AAAA=", "solutions": "AA==", "energies": "AAAAAAAA8L8="}
seeds = {
    **{name: [bytes([choice]) + file for file in inputs for choice in (0, 1, 4, 8, 60, 72)] for name, inputs in formats.items()},
    "document": [file.read_bytes() for file in (Path(__file__).parent.parent / "fixtures").glob("result-*.json")],
    "link": [
        b"network=ht&rank=2,3,2,2&solver=qpu-sim&seed=4&effort=0.5&time_limit=2&paper.patience=3&qpu.budget=1",
        b"network=cp&rank=auto&weight=2.5&no_false_ones=true&mode_order=auto",
        b"data.network=tucker&data.shape=3,4,2&data.rank=2&data.noise=0.1&data.missing=0.2&data.balanced=true",
        b"study=order&noise=with&repeats=2&data_shape=[3,4,5]&tensor=77&factor=9&column=3",
    ],
    "dwave": [
        json.dumps([{"identity": {"name": "x"}, "properties": properties}]).encode(),
        json.dumps(answer | {"num_occurrences": "BgAAAA==", "timing": {"qpu_access_time": 5}}).encode(),
    ],
}
for target, inputs in seeds.items():
    folder = Path(sys.argv[1]) / target
    folder.mkdir(parents=True, exist_ok=True)
    for number, data in enumerate(inputs):
        (folder / f"seed-{number}").write_bytes(data)
