use super::*;

/// The table of cases in the manual is this test's, so neither can go stale.
#[test]
fn each_case_in_the_manual_gets_its_search() {
    let manual = include_str!("../../../../docs/algorithms.md");
    let table = manual.lines().skip_while(|line| !line.starts_with("| shape | ones |")).skip(2);
    let mut reached = Vec::new();
    for line in table.take_while(|line| line.starts_with('|')) {
        let cells =
            Vec::from_iter(line.trim_matches('|').split('|').map(|cell| cell.trim().trim_matches('`')));
        let [shape, ones, options, search] = cells[..] else { panic!("{line}") };
        let number = |text: &str| text.replace(',', "").parse::<usize>().unwrap();
        let shape = Vec::from_iter(shape.split(" × ").map(number));
        let option = |name: &str| options.split(' ').skip_while(|word| *word != name).nth(1);
        let network: Model = option("--network").unwrap().parse().unwrap();
        let case = Case {
            form: Form { shape: &shape, listed: number(ones) as u64 },
            tree: network.tree(),
            insists_on_matrix: network == Model::Tree(Kind::Matrix),
            rank: option("--rank").unwrap().parse().ok(),
            is_exact: option("--rank") == Some("exact"),
            finds_groups: option("--aim") == Some("groups"),
            has_terms: option("--start").or(option("--most-per-row")).is_some(),
            strategy: option("--strategy").unwrap_or("refine").parse().unwrap(),
            solver: match option("--solver") {
                None => SolverClass::Auto,
                Some("qpu-sim" | "dwave") => SolverClass::Chip,
                Some(_) => SolverClass::Other,
            },
        };
        assert_eq!(route(&case).name, search, "{line}");
        reached.push(search);
    }
    ROWS.iter().for_each(|row| assert!(reached.contains(&row.name), "no case reaches {}", row.name));
}
