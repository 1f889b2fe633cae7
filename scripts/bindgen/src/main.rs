//! wasm-bindgen, as Trunk runs it. Its own command brings a web server and a test runner along, and
//! takes twice as long to build.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let folder = arguments.next().ok_or("usage: bindgen FOLDER WASM...")?;
    for wasm in arguments {
        let mut bindgen = Bindgen::new();
        // A classic worker cannot import a module.
        if wasm.ends_with("worker.wasm") {
            bindgen.no_modules(true)?
        } else {
            bindgen.web(true)?
        };
        bindgen.input_path(wasm).typescript(false).omit_default_module_path(false).generate(&folder)?;
    }
    Ok(())
}
