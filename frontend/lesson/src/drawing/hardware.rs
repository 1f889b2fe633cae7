//! A QUBO as a graph, and the qubits that hold it.

use shared::qubo::Qubo;
use shared::text::escaped;

pub const VARIABLES: [&str; 4] = ["z₁", "z₂", "z₃", "u"];
/// A triangle with u at its centre, so that no two couplings cross.
const PLACES: [(i32, i32); 4] = [(140, 42), (34, 214), (246, 214), (140, 156)];

/// A variable has the key `term-A`, and a coupling `term-A-B`, counting from 1.
pub fn qubo_graph(qubo: &Qubo, title: &str) -> String {
    let mut body = String::new();
    for coupling in qubo.couplings.iter().filter(|coupling| coupling.weight != 0) {
        let ([(x1, y1), (x2, y2)], [a, b]) =
            (coupling.ends.map(|end| PLACES[end]), coupling.ends.map(|end| end + 1));
        body += &format!(
            r#"<g data-is="coupling term-{a}-{b}"><path d="M{x1} {y1}L{x2} {y2}"/><text class="weight" x="{}" y="{}" dy="6">{}</text></g>"#,
            (x1 + x2) / 2,
            (y1 + y2) / 2,
            signed(coupling.weight)
        );
    }
    for (variable, (&weight, (x, y))) in qubo.linear.iter().zip(PLACES).enumerate() {
        body += &format!(
            r#"<g data-is="variable term-{}"><circle class="variable-{variable}" cx="{x}" cy="{y}" r="25"/><text x="{x}" y="{y}" dy="-3">{}</text><text x="{x}" y="{y}" dy="16">{}</text></g>"#,
            variable + 1,
            VARIABLES[variable],
            signed(weight)
        );
    }
    frame(title, &body)
}

/// `+2`, `−2` or `0`
pub fn signed(number: i64) -> String {
    format!("{number:+}").replace('-', "−").replace("+0", "0")
}

/// Qubits 0 to 3 are vertical, and 4 to 7 horizontal.
pub fn unit_cell(chains: &[Vec<usize>], couplings: &[[usize; 2]], title: &str) -> String {
    let owner = |qubit: usize| chains.iter().position(|chain| chain.contains(&qubit));
    let along = |qubit: usize| 75 + 55 * (qubit % 4);
    let mut body = String::new();
    for qubit in 0..8 {
        let (class, name) =
            owner(qubit).map_or((String::new(), ""), |own| (format!("variable-{own}"), VARIABLES[own]));
        let at = along(qubit);
        let (path, x, y) =
            if qubit < 4 { (format!("M{at} 40V268"), at, 24) } else { (format!("M40 {at}H268"), 16, at + 6) };
        body += &format!(
            r#"<g data-is="qubit"><path class="qubit {class}" d="{path}"/></g><text x="{x}" y="{y}">{name}</text>"#
        );
    }
    for (down, across) in (0..4).flat_map(|down| (4..8).map(move |across| (down, across))) {
        let (class, radius) = match owner(down).zip(owner(across)) {
            Some((a, b)) if a == b => ("chain", 9),
            Some((a, b)) if couplings.contains(&[a.min(b), a.max(b)]) => ("used", 9),
            _ => ("idle", 3),
        };
        let (x, y) = (along(down), along(across));
        body += &format!(
            r#"<g data-is="coupler {class}"><circle class="{class}" cx="{x}" cy="{y}" r="{radius}"/></g>"#
        );
    }
    frame(title, &body)
}

fn frame(title: &str, body: &str) -> String {
    let title = escaped(title);
    format!(
        r#"<figure class="sketch"><figcaption>{title}</figcaption><svg viewBox="0 0 280 280" role="img" aria-label="{title}">{body}</svg></figure>"#
    )
}
