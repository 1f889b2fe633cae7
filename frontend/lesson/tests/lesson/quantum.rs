use std::process::Command;

use lesson::QuantumAnneal;
use serde_json::json;

use crate::exercises;

/// Builds the Hamiltonian from Kronecker products, and integrates by Runge and Kutta: neither is our way.
const CHECK: &str = r#"
import json, sys
from functools import reduce
import numpy as np
for case in json.loads(sys.argv[1]):
    energies = np.array(case["energies"], float)
    qubits = len(energies).bit_length() - 1
    flip = lambda at: reduce(np.kron, [np.array([[0, 1], [1, 0]]) if own == at else np.eye(2) for own in range(qubits)])
    mixing, best = -sum(map(flip, range(qubits))), energies == energies.min()
    hamiltonian = lambda s: (1 - s) * mixing + s * np.diag(energies)
    levels = np.array([np.linalg.eigvalsh(hamiltonian(s)) for s in np.linspace(0, 1, 101)])
    assert np.allclose(levels[::10], case["levels"], atol=1e-9)
    assert best.all() if case["gap"] is None else np.isclose((levels[:, best.sum()] - levels[:, 0]).min(), case["gap"])
    assert np.allclose(np.linalg.eigh(hamiltonian(0.6))[1][:, 0] ** 2, case["chances"], atol=1e-9)
    for time, chance in case["success"]:
        state, steps = np.full(len(energies), len(energies) ** -0.5, complex), int(time * 150)
        slope = lambda s, state: -1j * time * hamiltonian(s) @ state / steps
        for step in range(steps):
            a = slope(step / steps, state)
            b = slope((step + 0.5) / steps, state + a / 2)
            c = slope((step + 0.5) / steps, state + b / 2)
            state = state + (a + 2 * b + 2 * c + slope((step + 1) / steps, state + c)) / 6
        assert abs((abs(state[best]) ** 2).sum() - chance) < 1e-4, (energies, time, chance)
"#;

#[test]
fn the_anneal_agrees_with_numpy() {
    let case = |exercise: shared::lesson::Exercise| {
        let energies = exercise.work_out().unwrap().energies;
        let anneal = QuantumAnneal::new(&energies);
        let levels = Vec::from_iter(anneal.levels.iter().step_by(10).map(|(_, levels)| levels));
        let gap = anneal.gap().map(|(_, [low, high])| high - low);
        json!({ "energies": energies, "levels": levels, "gap": gap, "chances": anneal.chances(0.6), "success": anneal.success })
    };
    let cases = json!(Vec::from_iter(exercises(5).into_iter().map(case)));
    let python =
        std::env::var("BOOLWEAVE_PYTHON").expect("run the tests with `make test`, which sets up Python");
    let output = Command::new(python).args(["-c", CHECK, &cases.to_string()]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn the_default_has_sixteen_levels_and_gains_with_time() {
    let anneal = QuantumAnneal::new(&shared::lesson::Exercise::default().work_out().unwrap().energies);
    let chances = Vec::from_iter(anneal.success.iter().map(|&(_, chance)| chance));
    assert_eq!((anneal.levels[0].1.len(), chances[0]), (16, 0.125));
    assert!(chances.is_sorted() && chances[chances.len() - 1] > 0.99, "{chances:?}");
}
