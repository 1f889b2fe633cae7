//! Tables as other libraries write them, and recipes on their way through results and jobs.

use reqwest::Method;
use reqwest::blocking::multipart::{Form, Part};
use serde_json::{Value, json};

use crate::harness::*;

on_both_databases!(a_job_takes_a_recipe);

const LOG: &str =
    "id,from,to,at\n1,ann,bo,2025-03-03 09:00\n2,bo,cy,2025-03-04 10:00\n3,cy,ann,2025-03-10 11:00\n";

/// The labels and the cells that a file is read to.
fn reading(folder: &Folder, file: &str) -> (Value, Vec<u8>) {
    folder.run(&format!("decompose {file} --network cp --rank 1 --effort 0 --out result.json"));
    folder.run(&format!("convert {file} --out read.npy"));
    (folder.json("result.json")["input"]["modes"].clone(), folder.read("read.npy"))
}

fn refuses(folder: &Folder, file: &str, words: &str) {
    let (status, said) = ending(&mut folder.command(&format!("convert {file} --out read.npy")));
    assert!(status == 2 && said.contains(words) && !said.contains("panicked"), "{file}: {status}, {said}");
}

#[test]
fn parquet_reads_as_its_csv_does() {
    let folder = Folder::new();
    folder.python(
        "
import datetime, decimal, numpy as np, pyarrow as pa, pyarrow.csv as csv, pyarrow.parquet as pq
rng, n = np.random.default_rng(1), 3000
grid = pa.table({'who': [f'p{i}' for i in range(n)], 'a': pa.array(rng.random(n) < .5, mask=rng.random(n) < .1),
    'b': rng.integers(0, 2, n, dtype='u1'), 'c': rng.integers(0, 2, n).astype('f4')})
csv.write_csv(grid, 'grid.csv')
for codec in ['none', 'snappy', 'gzip', 'zstd', 'lz4']:
    for version in ['1.0', '2.0']:
        pq.write_table(grid, f'{codec}{version}.parquet', compression=codec, data_page_version=version, row_group_size=1700, data_page_size=500)
pq.write_table(grid, 'delta.parquet', use_dictionary=False, column_encoding={'who': 'DELTA_BYTE_ARRAY', 'b': 'DELTA_BINARY_PACKED', 'c': 'BYTE_STREAM_SPLIT'})
pq.write_table(grid, 'lengths.parquet', use_dictionary=False, column_encoding={'who': 'DELTA_LENGTH_BYTE_ARRAY'})
pq.write_table(grid.slice(0, 3), 'small.parquet', compression='none', data_page_version='2.0', store_schema=False)
days = [datetime.datetime(2025, 1, 30, 8) + datetime.timedelta(int(day)) for day in rng.integers(0, 4, 50)]
long = pa.table({'at': days, 'day': [day.date() for day in days], 'size': [decimal.Decimal(f'{i % 3}.25') for i in range(50)]})
csv.write_csv(long, 'long.csv')
pq.write_table(long, 'long.parquet')
pq.write_table(long, 'spark.parquet', use_deprecated_int96_timestamps=True)
pq.write_table(pa.table({'who': ['a', 'b', 'c'], 'tags': [['x', 'y, z'], None, ['x']]}), 'lists.parquet')
pq.write_table(pa.table({'x': pa.DictionaryArray.from_arrays(np.zeros(20000, 'i1'), ['x' * 100000])}), 'vast.parquet')
open('cut.parquet', 'wb').write(open('snappy1.0.parquet', 'rb').read()[:-100])",
    );
    let wanted = reading(&folder, "grid.csv");
    let names =
        ["none", "snappy", "gzip", "zstd", "lz4"].map(|codec| [format!("{codec}1.0"), format!("{codec}2.0")]);
    for name in names.concat().iter().map(String::as_str).chain(["delta", "lengths"]) {
        assert!(reading(&folder, &format!("{name}.parquet")) == wanted, "{name}");
    }
    for name in ["long.parquet", "spark.parquet"] {
        assert_eq!(reading(&folder, name), reading(&folder, "long.csv"), "{name}");
    }
    assert_eq!(reading(&folder, "lists.parquet").0[1]["labels"], json!(["x", "y, z"]));
    refuses(&folder, "vast.parquet", "limit of 1 GB");
    refuses(&folder, "cut.parquet", "damaged or truncated");

    let (whole, recipe) = (folder.read("small.parquet"), shared::formats::Recipe::default());
    let is_refused = |(at, byte): &(usize, u8)| {
        let file = [&whole[..*at], &[*byte], &whole[at + 1..]].concat();
        shared::formats::open(&file, "x.parquet", &recipe).0.is_err()
    };
    let damage = (4..whole.len()).flat_map(|at| [0, 2, 0x7f, 0xff].map(|byte| (at, byte)));
    assert!(damage.filter(is_refused).count() > whole.len(), "and none of them may panic");
}

#[test]
fn what_pandas_and_spark_write_reads_as_its_csv_does() {
    let folder = Folder::new();
    folder.python(
        "
import os, numpy as np, pandas as pd, pyarrow as pa, pyarrow.parquet as pq
rng = np.random.default_rng(2)
long = pd.DataFrame({'who': [f'p{i}' for i in rng.integers(0, 9, 90)], 'month': pd.period_range('2024-11', periods=5, freq='M')[np.sort(rng.integers(0, 5, 90))], 'has': rng.random(90) < .6})
long.to_csv('long.csv', index=False); long.to_parquet('periods.parquet'); long.set_index(['who', 'month']).to_parquet('indexed.parquet')
long = long.astype({'month': str}); os.mkdir('parts'); open('parts/_SUCCESS', 'w')
for part in range(12): long[part * 8:part * 8 + 8].to_parquet(f'parts/part-{part}.parquet', index=False)
long.to_parquet('hive', partition_cols=['month'], index=False)
grid = pd.DataFrame(rng.integers(0, 2, (9, 3)), pd.RangeIndex(101, 110, name='id'), list('abc'))
grid.to_csv('grid.csv'); grid.to_parquet('range.parquet')
for orient in ['columns', 'index', 'split', 'table']: grid.to_json(f'{orient}.json', orient=orient)
pq.write_table(pa.table({'id': grid.index, 'bits': grid.values.tolist()}), 'vectors.parquet')
pq.write_table(pa.table({'a': np.arange(4000) % 2, 'b': np.arange(4000) // 2 % 2}), 'whole.parquet', use_dictionary=False, write_statistics=False, store_schema=False)
def varint(n): return bytes([n & 127 | 128]) + varint(n >> 7) if n > 127 else bytes([n])
size = varint(2 * pq.read_metadata('whole.parquet').row_group(0).column(0).total_uncompressed_size)
whole = open('whole.parquet', 'rb').read(); assert size in whole[-400:]
open('understated.parquet', 'wb').write(whole[:-400] + whole[-400:].replace(size, b'\\x82\\x80\\x00'))
footer = whole[-8 - int.from_bytes(whole[-8:-4], 'little'):-8]; noted = footer.replace(b'&\\x08I', b'&\\x08&\\x00)'); assert noted != footer
open('zero.parquet', 'wb').write(whole[:-8 - len(footer)] + noted + len(noted).to_bytes(4, 'little') + b'PAR1')
assert pq.read_metadata('zero.parquet').row_group(0).column(0).dictionary_page_offset == 0",
    );
    let (long, grid) = (reading(&folder, "long.csv"), reading(&folder, "grid.csv"));
    for name in ["periods.parquet", "indexed.parquet", "parts", "hive"] {
        assert_eq!(reading(&folder, name), long, "{name}");
    }
    for name in ["range.parquet", "columns.json", "index.json", "split.json", "table.json", "vectors.parquet"]
    {
        let (modes, cells) = reading(&folder, name);
        assert!(modes[0]["labels"] == grid.0[0]["labels"] && cells == grid.1, "{name}: {modes}");
    }
    for name in ["understated.parquet", "zero.parquet"] {
        assert!(reading(&folder, name) == reading(&folder, "whole.parquet"), "{name}");
    }
    std::fs::create_dir(folder.path("empty")).unwrap();
    refuses(&folder, "empty", "the folder is empty");
}

#[test]
fn spss_and_stata_read_with_their_value_labels() {
    let folder = Folder::new();
    folder.python(
        "
import numpy as np, pandas as pd, pyreadstat
rng, labels = np.random.default_rng(3), {1: 'Sí', 2: 'No'}
codes = pd.DataFrame({'respondent': ['é' * (1 + i * 9) for i in range(40)], **{f'question_{q}': rng.integers(1, 3, 40).astype(float) for q in 'abc'}})
codes.loc[3, 'question_a'] = np.nan
titles = {'question_a': '¿Té?', 'question_b': '¿Café?'}; values = {name: labels for name in codes.columns[1:]}
codes.replace(labels).rename(columns=titles).to_csv('wanted.csv', index=False)
for name, way in {'plain.sav': {}, 'bytes.sav': {'row_compress': True}, 'blocks.zsav': {'compress': True}}.items():
    pyreadstat.write_sav(codes.fillna(9), name, column_labels=titles, variable_value_labels=values, missing_ranges={'question_a': [{'lo': 8, 'hi': 9}]}, **way)
for version in [117, 118, 119]: codes.to_stata(f'{version}.dta', version=version, write_index=False, variable_labels=titles, value_labels=values, convert_strl=['respondent'])
log = pd.DataFrame({'who': ['a', 'b', 'a'], 'day': pd.to_datetime(['2025-03-01', '2025-03-02', '2025-03-02'])})
log.to_csv('log.csv', index=False); pyreadstat.write_sav(log, 'log.sav'); log.to_stata('log.dta', write_index=False, convert_dates={'day': 'td'})
small = codes[:3].assign(respondent=list('abc')); small.to_stata('114.dta', write_index=False, value_labels=values)
whole = open('114.dta', 'rb').read(); at = whole.rindex(b'question_c') - 4
open('tagged.dta', 'wb').write(whole[:at] + b'<value_labels>' + whole[at:])
open('noted.dta', 'wb').write(open('118.dta', 'rb').read().replace(b'<characteristics>', b'<characteristics>' * 2 + b'<ch>~~~~'))
small.to_stata('small.dta', version=118, write_index=False, value_labels=values, convert_strl=['respondent'])
pyreadstat.write_sav(small, 'small.sav', variable_value_labels=values, row_compress=True); pyreadstat.write_sav(small, 'small.zsav', compress=True)",
    );
    let wanted = reading(&folder, "wanted.csv");
    for name in ["plain.sav", "bytes.sav", "blocks.zsav", "117.dta", "118.dta", "119.dta"] {
        assert_eq!(reading(&folder, name), wanted, "{name}");
        folder.run(&format!("convert {name} --columns 1,question_a,3,4 --yes 1 --out coded.npy"));
        assert!(folder.read("coded.npy") == wanted.1, "{name}");
    }
    for name in ["log.sav", "log.dta"] {
        assert_eq!(reading(&folder, name), reading(&folder, "log.csv"), "{name}");
    }
    // The library would make room for these lengths.
    for name in ["tagged.dta", "noted.dta"] {
        refuses(&folder, name, "longer than the file");
    }
    for name in ["114.dta", "small.dta", "small.sav", "small.zsav"] {
        let whole = folder.read(name);
        let is_refused = |file: &[u8]| shared::formats::open(file, name, &Default::default()).0.is_err();
        let damaged = (0..whole.len())
            .flat_map(|at| [0, 0x7f, 0xff].map(|byte| [&whole[..at], &[byte], &whole[at + 1..]].concat()));
        assert!(damaged.filter(|file| is_refused(file)).count() > 50, "{name}, and none of them may panic");
        std::fs::write(folder.path("cut"), &whole[..whole.len() * 3 / 4]).unwrap();
        refuses(&folder, "cut", "truncated");
    }
}

#[test]
fn workbooks_read_as_their_csv_does() {
    let folder = Folder::new();
    folder.python(
        "
import datetime, openpyxl, xlsxwriter, xlwt
rows = [['who', 'day', 'on']] + [[f'{i // 2} ' + 'éж'[i // 2 % 2] * 40, datetime.date(2025, 1, 1 + i % 5), [1, 0, True, 1.0][i % 4]] for i in range(600)]
open('wanted.csv', 'w', encoding='utf-8').write(''.join(','.join(map(str, row)) + '\\n' for row in rows))
old, new = xlwt.Workbook(), openpyxl.Workbook()
hidden, sheet = old.add_sheet('old'), old.add_sheet('new')
hidden.visibility, new.active.sheet_state = 1, 'hidden'
for i in range(9): hidden.write(i // 3, i % 3, i % 2); new.active.cell(1 + i // 3, 1 + i % 3, i % 2)
shown, dated = new.create_sheet('new'), xlwt.easyxf(num_format_str='D-MMM-YY')
sheet.write_merge(0, 0, 0, 2, 'Visits'); shown.append(['Visits']); shown.merge_cells('A1:C1')
for i, row in enumerate(rows, 1):
    shown.append(row); sheet.write(i, 1, row[1], dated); sheet.write(i, 2, row[2])
    if i == 1: sheet.write(i, 0, row[0])
    elif i % 2: sheet.write_merge(i - 1, i, 0, 0, row[0]); shown.merge_cells(f'A{i}:A{i + 1}')
new.active = 1
old.save('in.xls'); new.save('in.xlsx')
open('cut.xls', 'wb').write(open('in.xls', 'rb').read()[:9000])
old, new, other = xlwt.Workbook(), openpyxl.Workbook(), xlsxwriter.Workbook('zeros.xlsx')
sheets = old.add_sheet('s'), other.add_worksheet()
for i in range(3):
    new.active.append([1, '=A1']); sheets[0].write(i, 0, 1); sheets[0].write(i, 1, xlwt.Formula('A1')); sheets[1].write_row(i, 0, [1, '=A1'])
import zipfile
for name, moved in {'slashes.xlsx': lambda text: text, 'minimal.xlsx': lambda text: text.replace('xl/', '')}.items():
    with zipfile.ZipFile('in.xlsx') as source, zipfile.ZipFile(name, 'w') as copy:
        for entry in source.namelist(): copy.writestr(moved(entry).replace('/', chr(92) if 'sl' in name else '/'), moved(source.read(entry).decode()))
old.save('formulas.xls'); new.save('formulas.xlsx'); other.close()
old = xlwt.Workbook(); sheet = old.add_sheet('s')
for i in range(40000): sheet.write(i // 200, i % 200, 'x' * 30000)
old.save('vast.xls')",
    );
    for name in ["in.xls", "in.xlsx", "slashes.xlsx", "minimal.xlsx"] {
        assert!(reading(&folder, name) == reading(&folder, "wanted.csv"), "{name}");
    }
    for name in ["formulas.xls", "formulas.xlsx", "zeros.xlsx"] {
        refuses(&folder, name, "line 1, column 2 has a formula without a stored value");
    }
    refuses(&folder, "cut.xls", "cannot be read");
    refuses(&folder, "vast.xls", "limit of 1 GB");
}

#[test]
fn an_export_reads_the_data_as_the_result_did() {
    let folder = Folder::new();
    std::fs::write(folder.path("log.csv"), LOG).unwrap();
    folder.run("decompose log.csv --same-set from,to --undirected --bin at=weekday --missing -9 --network cp --rank 1 --out result.json");
    let result = folder.json("result.json");
    assert_eq!(result["format"], 2);
    assert_eq!(
        result["reading"]["roles"],
        json!([{"columns": "id", "role": "skip"}, {"columns": "2-4", "role": "mode"}])
    );
    folder.run("export result.json --as disagreements --data log.csv --out wrong.csv");
    assert_eq!(folder.read("wrong.csv").iter().filter(|&&byte| byte == b'\n').count() - 1, result["errors"]);
}

fn a_job_takes_a_recipe(database: Database) {
    let server = Server::start(&database, "");
    let submit = |reading: Value| {
        let form =
            Form::new().part("file", Part::text(LOG).file_name("log.csv")).text("settings", r#"{"rank": 1}"#);
        Reply::of(
            server.request(Method::POST, "/api/v1/jobs").multipart(form.text("reading", reading.to_string())),
        )
    };
    let job = server.ended_job(
        &submit(json!({"same_set": ["from,to"], "bins": [{"column": "at", "width": "weekday"}]})).id(),
    );
    assert_eq!(job["result"]["input"]["modes"][2]["labels"], json!(["Monday", "Tuesday"]));
    assert_eq!(job["result"]["reading"]["same_set"], json!(["from,to"]));
    let kept = json!([{"column": "from", "values": ["ann", "bo"]}]);
    let job = server.ended_job(&submit(json!({"where": kept, "columns": ["from", "to"]})).id());
    assert_eq!(job["result"]["input"]["modes"][1]["labels"], json!(["bo", "cy"]));
    let job = server
        .ended_job(&submit(json!({"yes": ["bo"], "no": ["cy"], "columns": ["1-3"], "layout": "grid"})).id());
    assert_eq!((&job["result"]["fit"]["ones"], &job["result"]["reading"]["no"]), (&json!(2), &json!(["cy"])));
    submit(json!({"roles": [{"columns": "when", "role": "mode"}]})).is(400, "no column");
}
