//! A dropped folder as one file. Its files are joined where they lie, and none is read here.

use js_sys::{Array, Function, Promise, Uint8Array};
use shared::formats::{MAX_FILES, folder_entry};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{File, FileSystemDirectoryEntry, FileSystemEntry, FileSystemFileEntry};

/// In the order that the command line takes them, and without the hidden ones.
pub async fn packed(folder: FileSystemEntry) -> Result<File, JsValue> {
    let (name, start) = (folder.name(), folder.full_path().len() + 1);
    let (parts, mut waiting, mut files) = (Array::new(), vec![folder], 0);
    // The reader names the limit, once it sees one file more.
    while let Some(entry) = waiting.pop().filter(|_| files <= MAX_FILES) {
        if entry.is_file() {
            let open = |done: Function, failed: Function| {
                entry.unchecked_ref::<FileSystemFileEntry>().file_with_callback_and_callback(&done, &failed)
            };
            let file: File = called_back(open).await?.unchecked_into();
            let [before, after] =
                folder_entry(entry.full_path().get(start..).unwrap_or_default(), file.size() as u64);
            parts.push(&Uint8Array::from(&before[..]));
            parts.push(&file);
            parts.push(&Uint8Array::from(&after[..]));
            files += 1;
            continue;
        }
        let (reader, first) =
            (entry.unchecked_ref::<FileSystemDirectoryEntry>().create_reader(), waiting.len());
        // Entries come a hundred at a time.
        loop {
            let read = |done: Function, failed: Function| {
                drop(reader.read_entries_with_callback_and_callback(&done, &failed))
            };
            let batch: Array = called_back(read).await?.unchecked_into();
            if batch.length() == 0 {
                break;
            }
            for inner in batch.iter().map(JsCast::unchecked_into::<FileSystemEntry>) {
                let name = inner.name();
                if !name.starts_with('.') {
                    let place = first + waiting[first..].partition_point(|other| other.name() > name);
                    waiting.insert(place, inner);
                }
            }
        }
    }
    File::new_with_blob_sequence(&parts, &name)
}

fn called_back(mut call: impl FnMut(Function, Function)) -> JsFuture {
    Promise::new(&mut call).into()
}
