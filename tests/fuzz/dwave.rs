//! D-Wave's solver lists and answers. Its modules are included by path, to spare building the server.
#![no_main]
#![allow(dead_code, reason = "only the readers are used")]

#[path = "../../backend/src/dwave/coding.rs"]
mod coding;
#[path = "../../backend/src/dwave/fault.rs"]
mod fault;
#[path = "../../backend/src/dwave/solver.rs"]
mod solver;

use fault::Fault;

libfuzzer_sys::fuzz_target!(|reply: &[u8]| {
    for chip in solver::Solver::list(reply).iter().flatten().flat_map(solver::Solver::chip) {
        assert!(chip.timing.access_seconds(5, 10, 1.0) >= 0.0, "a budget cannot be kept with such a model");
        drop(shared::qpu::Packing::of(&chip.graph, 3));
    }
    if let Ok(answer) = serde_json::from_slice::<coding::Answer>(reply) {
        drop(answer.samples(&[30, 31]));
    }
});
