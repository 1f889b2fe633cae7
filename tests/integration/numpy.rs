//! Files that NumPy, SciPy and openpyxl write, and ours as they read them.

use crate::harness::{Folder, repository};

#[test]
fn the_documented_lines_recount_the_errors() {
    let manual = std::fs::read_to_string(repository().join("docs/result-format-and-api.md")).unwrap();
    let lines = manual.split("```python").nth(1).unwrap().split("```").next().unwrap();
    let folder = Folder::new();
    folder.run(
        "generate --network ht --shape 5,6,4,7 --rank 3 --noise 0.05 --missing 0.1 --balanced --out data.npy",
    );
    for network in ["cp", "tt", "tucker", "ht"] {
        folder.run(&format!(
            "decompose data.npy --network {network} --rank 3 --effort 0.1 --mode-order auto --out result.json"
        ));
        folder.run("export result.json --as nodes --out nodes.npz");
        folder.run("export result.json --as reconstruction --out reconstruction.npy");
        let printed =
            folder.python(&format!("{lines}\nassert (np.load('reconstruction.npy') == tensor).all()"));
        assert_eq!(printed.trim(), folder.json("result.json")["errors"].to_string());
    }
}

#[test]
fn files_from_the_fields_own_tools_read_the_same() {
    let folder = Folder::new();
    let program = "
import datetime, numpy as np, openpyxl, scipy.io as io, scipy.sparse as sparse
x = np.random.default_rng(1).random((5, 7)) < 0.5
x[0] = x[:, 0] = True
np.save('x.npy', x)
for dtype in ['<i2', '>u4', 'i8', '<f2', '>f4']: np.save(f'in-{dtype[-2:]}.npy', np.asfortranarray(x.astype(dtype)))
for kind in ['csr', 'csc', 'coo']: sparse.save_npz(f'in-{kind}.npz', sparse.coo_matrix(x * 3).asformat(kind))
names = np.array(list('abcde'), dtype=object)
io.savemat('in-dense.mat', {'x': x, 'big': np.arange(99).reshape(9, 11), 'names': names, 's': {'a': 1}}, do_compression=True)
io.savemat('in-sparse.mat', {'x': sparse.csc_matrix(x * 1.0)})
io.mmwrite('in-array.mtx', x * 1)
io.mmwrite('in-coordinate.mtx', sparse.coo_matrix(x * 1.0))
np.savetxt('in-text.txt', x, header='a comment')
book = openpyxl.Workbook()
for row, column in zip(*np.nonzero(x)): book.active.append([datetime.date(2024, 1, 30) + datetime.timedelta(int(row)), int(column) + 2])
book.save('in-long.xlsx')";
    folder.python(program);
    folder.run("convert x.npy --out wanted.npy");
    let inputs: Vec<_> = std::fs::read_dir(folder.path(""))
        .unwrap()
        .map(|file| file.unwrap().file_name().into_string().unwrap())
        .filter(|name| name.starts_with("in-"))
        .collect();
    assert_eq!(inputs.len(), 14);
    for name in inputs {
        folder.run(&format!("convert {name} --out read.npy"));
        assert_eq!(folder.read("read.npy"), folder.read("wanted.npy"), "{name}");
    }
    folder.run("decompose in-dense.mat --network matrix --rank 1 --out result.json");
    assert_eq!(folder.json("result.json")["input"]["modes"][0]["labels"][4], "e");
}

#[test]
fn sheets_carry_labels_and_never_a_formula() {
    let folder = Folder::new();
    std::fs::write(folder.path("data.csv"), "@who,=a,+b,-c\n=1+1,1,1,NA\nbo,1,1,1\ncy,1,0,1\n").unwrap();
    folder.run("decompose data.csv --network matrix --rank 1 --out result.json");
    let export = |kind: &str| {
        folder.run(&format!("export result.json --as {kind} --data data.csv --out {kind}"));
        String::from_utf8_lossy(&folder.read(kind)).into_owned()
    };
    assert_eq!(export("disagreements"), "\u{feff}'@who,column,data,network\ncy,'+b,0,1\n");
    assert_eq!(export("predictions"), "\u{feff}'@who,column,prediction\n'=1+1,'-c,1\n");
    export("factors");
    let factor = folder.python(
        "import zipfile; print(zipfile.ZipFile('factors').read('node1.csv').decode('utf-8-sig'), end='')",
    );
    assert_eq!(factor, "column,pattern 1\n'=a,1\n'+b,1\n'-c,1\n");
}
