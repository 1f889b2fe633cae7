//! `Estimator`, `Fitted`, `Pattern`, `Control` and `Error`, as a program outside the crate meets them.

use ndarray::{Array1, Array2, ArrayD, Axis, Dimension, array};
use shared::formats::export::Export;
use shared::formats::{self, Data, Recipe};
use shared::network::Kind;
use shared::qubo::ColumnBatch;
use shared::run::{Annotations, Ending, ModeOrder, Model, Rank, SolverKind, Strategy, Weight};
use shared::solve::{ColumnSolver, Exact, Halt, Meter};
use shared::sparse::{SparseCells, Tensor};
use shared::{Control, Error, Estimator, Fitted};

/// Two blocks that overlap, the larger one last.
fn two_blocks(shape: &[usize]) -> ArrayD<bool> {
    ArrayD::from_shape_fn(shape, |at| at.slice().iter().all(|&i| i < 4) || at.slice().iter().all(|&i| i > 2))
}

fn table(csv: &str) -> Data<'static> {
    formats::open(csv.as_bytes(), "table.csv", &Recipe::default()).0.unwrap()
}

const DRINKS: &str = "name,beer,tea,milk,wine\nAna,0,1,1,0\nBo,0,1,1,0\nCy,1,0,0,1\nDi,1,1,1,1\nEd,0,1,1,0\n";

#[test]
fn pattern_p_is_column_p_of_every_factor() -> Result<(), Error> {
    let any = || Estimator::new().rank(2).seed(7);
    let trees = [Kind::Tt, Kind::Tucker, Kind::Ht].map(|kind| any().network(kind));
    let others = [any(), any().network(Model::Cp), any().rank(Rank::Exact), Estimator::new()];
    for (estimator, shape) in
        others.iter().chain(&trees).flat_map(|each| [(each, &[9, 10][..]), (each, &[9, 10, 8])])
    {
        let array = two_blocks(shape);
        let fitted = estimator.fit(&array)?;
        assert_eq!((fitted.errors(), &fitted.reconstruct()?), (0, &array), "{estimator:?}");
        let (factors, patterns) = (fitted.factors()?, fitted.patterns());
        assert_eq!((patterns.len(), patterns[0].members(1)), (2, &[3, 4, 5, 6, 7, 8, 9][..]));
        for (mode, factor) in factors.iter().enumerate() {
            let column = |index, pattern: usize| patterns[pattern].members(mode).contains(&index);
            assert_eq!(
                factor,
                Array2::from_shape_fn((shape[mode], 2), |(index, pattern)| column(index, pattern))
            );
        }
        assert_eq!(fitted.transform(&array)?, factors[0]);
        assert!(patterns[0].members(9).is_empty() && patterns[0].labels(9).is_empty());
    }
    Ok(())
}

#[test]
fn the_columns_of_exported_factors_are_the_patterns_and_say_so() -> Result<(), Error> {
    let file = |fitted: &Fitted, name: &str| {
        let zip = std::io::Cursor::new(fitted.export(Export::Factors, None).unwrap());
        std::io::read_to_string(zip::ZipArchive::new(zip).unwrap().by_name(name).unwrap()).unwrap()
    };
    // The search leaves its blocks in an order that depends on the seed.
    for seed in 0..8 {
        let mut fitted = Estimator::new().network(Kind::Matrix).rank(3).seed(seed).fit(&table(DRINKS))?;
        let mut annotations = Annotations::default();
        annotations.names.insert(fitted.story(None)?.tiling.key(1), "bar".into());
        fitted.annotate(annotations);
        assert_eq!(
            file(&fitted, "node0.csv"),
            "\u{feff}name,pattern 1,pattern 2: bar\nAna,1,0\nBo,1,0\nCy,0,1\nDi,1,1\nEd,1,0\n"
        );
        assert!(file(&fitted, "node1.csv").ends_with("bar\nbeer,0,1\ntea,1,0\nmilk,1,0\nwine,0,1\n"));
    }
    let empty = Estimator::new().network(Kind::Matrix).rank(1).fit(&Array2::from_elem((2, 3), false))?;
    assert_eq!(file(&empty, "node0.csv"), "\u{feff}mode 1\n1\n2\n");
    Ok(())
}

#[test]
fn what_is_left_out_is_automatic_unless_network_and_rank_are_given() {
    let open = |estimator: Estimator| {
        let objective = estimator.check(&[5, 5, 5]).unwrap().objective;
        (objective.weight, objective.mode_order)
    };
    let (train, automatic) = (Estimator::new().network(Kind::Tt), (Weight::Auto, ModeOrder::Auto));
    assert_eq!([open(Estimator::new().rank(2)), open(train.clone())], [automatic; 2]);
    assert_eq!(open(train.clone().weight(3.0)), (Weight::Fixed(3.0), ModeOrder::Auto));
    assert_eq!(open(train.rank(vec![2, 3])), (Weight::Fixed(1.0), ModeOrder::Given));
}

#[test]
fn an_array_is_read_by_its_indices_and_may_have_missing_cells() -> Result<(), Error> {
    let (array, estimator) = (two_blocks(&[9, 10]), Estimator::new().network(Kind::Matrix).rank(2));
    assert_eq!(estimator.fit(&array.t())?.reconstruct()?, array.t());
    let mut holed = array.mapv(Some);
    holed[[8, 9]] = None;
    let fitted = estimator.fit(&holed)?;
    assert_eq!((fitted.report().document.known(), fitted.reconstruct()?), (89, array));
    Ok(())
}

#[test]
fn data_without_ones_has_no_patterns() -> Result<(), Error> {
    let zeros = Array2::from_elem((4, 5), false);
    let fitted = Estimator::new().rank(2).fit(&zeros)?;
    assert!(fitted.patterns().is_empty());
    assert_eq!((fitted.factors()?[1].dim(), fitted.transform(&zeros)?.dim()), ((5, 0), (4, 0)));
    Ok(())
}

#[test]
fn a_result_goes_to_its_document_and_back_with_its_names() -> Result<(), Error> {
    let mut fitted = Estimator::new().rank(2).fit(&table(DRINKS))?;
    assert_eq!(fitted.patterns()[0].labels(1), ["tea", "milk"]);
    assert_eq!(fitted.patterns()[0].fill().unwrap().densities(), [Some(1.0), Some(0.0)]);
    let mut annotations = Annotations::default();
    annotations.names.insert(fitted.report().patterns[1].key.clone(), "Alcohol".into());
    fitted.annotate(annotations);
    let again = Fitted::from_json(fitted.to_json())?;
    assert_eq!((&again, again.patterns()), (&fitted, fitted.patterns()));
    assert_eq!(
        Vec::from_iter(again.patterns().iter().map(|pattern| pattern.name())),
        [None, Some("Alcohol")]
    );
    Ok(())
}

#[test]
fn new_rows_are_matched_by_label() -> Result<(), Error> {
    let fitted = Estimator::new().rank(2).fit(&table(DRINKS))?;
    let rows = table("name,wine,beer,milk,tea\nFay,1,1,0,0\nGus,0,0,1,1\nHal,0,0,0,0\n");
    assert_eq!(fitted.transform(&rows)?, array![[false, true], [true, false], [false, false]]);
    Ok(())
}

#[test]
fn a_missing_cell_scores_as_its_surroundings() -> Result<(), Error> {
    let mut cells = Array2::from_shape_fn((100, 100), |(row, column)| Some(row < 12 && column < 12));
    (cells[[10, 10]], cells[[50, 10]]) = (None, None);
    let fitted = Estimator::new().rank(2).fit(&cells)?;
    let (all, some) = (fitted.scores(&cells)?, fitted.scores_at(&cells, &[[10, 10], [50, 10]])?);
    assert_eq!(some, [all[[10, 10]], all[[50, 10]]]);
    assert!(some[0] > 0.9 && some[1] < 0.2, "{some:?}");
    assert!(matches!(fitted.scores_at(&cells, &[[100, 0]]), Err(Error::Mismatch(_))));
    Ok(())
}

#[test]
fn each_fault_has_its_kind_and_names_its_cause() {
    let (array, plain) = (two_blocks(&[9, 10]), Estimator::new().rank(2));
    let fitted = plain.fit(&array).unwrap();
    let vast: Data = Tensor::from(SparseCells::new(&[1 << 20; 2], vec![0, 1], Vec::new()).unwrap()).into();
    let faults = [
        (plain.fit(&Array1::from_elem(4, true)).err(), "Data", "1 dimension"),
        (plain.fit(&Array2::from_elem((0, 3), true)).err(), "Data", "empty"),
        (formats::open(b"", "x.csv", &Recipe::default()).0.err().map(Error::from), "Data", "empty"),
        (plain.clone().rank(0).fit(&array).err(), "Settings", "rank"),
        (plain.clone().rank(Vec::new()).network(Kind::Tt).fit(&array).err(), "Settings", "ranks"),
        (plain.clone().weight(f64::NAN).fit(&array).err(), "Settings", "weight"),
        (plain.clone().holdout(0.9).fit(&array).err(), "Settings", "share"),
        (plain.clone().solver(SolverKind::Dwave).fit(&array).err(), "Settings", "D-Wave"),
        (plain.clone().network(Kind::Tucker).fit(&vast).err(), "TooLarge", "2 billion"),
        (plain.fit(&vast).unwrap().reconstruct().err(), "TooLarge", "2 billion"),
        (fitted.transform(&array.t()).err(), "Mismatch", "must be the result's 10"),
        (fitted.transform(&array.clone().insert_axis(Axis(0))).err(), "Mismatch", "3 modes"),
        (fitted.scores(&array.t()).err(), "Mismatch", "does not fit"),
        (Fitted::from_json("{}").err(), "Document", "not a Boolweave result"),
    ];
    for (fault, kind, words) in faults {
        let fault = fault.unwrap_or_else(|| panic!("no fault says {words}"));
        assert!(format!("{fault:?}").starts_with(kind) && fault.to_string().contains(words), "{fault:?}");
    }
}

#[test]
fn only_a_timed_fit_has_seconds() -> Result<(), Error> {
    let seconds = |control| {
        Ok::<_, Error>(Estimator::new().fit_with(&two_blocks(&[9, 10]), control)?.report().document.seconds)
    };
    assert!(seconds(Control::new())? == 0.0 && seconds(Control::new().timed())? > 0.0);
    Ok(())
}

struct Scripted<F>(F);

impl<F: FnMut(&ColumnBatch, &mut Meter) -> Result<Vec<u64>, Halt> + Send> ColumnSolver for Scripted<F> {
    fn solve(&mut self, batches: &[ColumnBatch], meter: &mut Meter) -> Result<Vec<Vec<u64>>, Halt> {
        batches.iter().map(|batch| self.0(batch, meter)).collect()
    }
}

fn solved_by(
    estimator: &Estimator,
    shape: &[usize],
    solve: impl FnMut(&ColumnBatch, &mut Meter) -> Result<Vec<u64>, Halt> + Send,
) -> Result<Fitted, Error> {
    let array = two_blocks(shape);
    let fitted = estimator.fit_with(&array, Control::new().solver(Scripted(solve)))?;
    let wrong = (fitted.reconstruct()? ^ array).iter().filter(|&&differs| differs).count();
    assert_eq!(fitted.errors(), wrong as u64);
    Ok(fitted)
}

#[test]
fn a_sampler_of_ones_own_that_gives_too_few_states_is_not_called_again() -> Result<(), Error> {
    let mut calls = 0;
    let control = Control::new().sampler(None, |call| {
        calls += 1;
        Ok(shared::bits::BitMatrix::zeros(call.linear.len() - 1, call.reads))
    });
    let fitted = Estimator::new().network(Kind::Tt).rank(2).fit_with(&two_blocks(&[9, 10, 8]), control)?;
    assert!(matches!(fitted.ending(), Ending::Failed(why) if why.contains("each variable")));
    assert_eq!(calls, 1);
    Ok(())
}

#[test]
fn every_option_is_known_by_name_and_a_newer_one_survives_a_result() -> Result<(), Error> {
    for name in Estimator::OPTIONS.iter().filter(|name| **name != "apart") {
        let refusal = Estimator::new().options([(*name, "?")]).unwrap_err().to_string();
        assert!(refusal.starts_with(name) && !refusal.contains("no such"), "{refusal}");
    }
    let options = [("rank", "2"), ("strategy", "paper"), ("start_densities", "0.25,0.5")];
    let json = Estimator::new().options(options)?.fit(&two_blocks(&[9, 10]))?.to_json();
    // An earlier release would refuse it within the request.
    assert!(
        serde_json::from_str::<serde_json::Value>(&json).unwrap()["request"].get("start_densities").is_none()
    );
    assert_eq!(Fitted::from_json(json)?.report().asked().unwrap().start_densities, Some([0.25, 0.5]));
    Ok(())
}

#[test]
fn a_solver_of_ones_own_answers_every_problem_and_may_be_bad() -> Result<(), Error> {
    let at = |network: Model| Estimator::new().network(network).rank(2).effort(0.02);
    let trees = [Kind::Tt, Kind::Tucker].map(|kind| (at(kind.into()), &[9, 10, 8][..]));
    let paper = at(Kind::Ht.into()).strategy(Strategy::Paper);
    let others =
        [(at(Kind::Matrix.into()), &[9, 10][..]), (at(Model::Cp), &[9, 10, 8]), (paper, &[9, 10, 8])];
    for (estimator, shape) in trees.iter().chain(&others) {
        let mut columns = 0;
        let fitted = solved_by(estimator, shape, |batch, meter| {
            columns += batch.columns as u64;
            Ok(Exact::default().solve(std::slice::from_ref(batch), meter)?.remove(0))
        })?;
        assert_eq!((fitted.errors(), fitted.report().document.solved.values().sum()), (0, columns));
        assert!(Fitted::from_json(fitted.to_json())?.report().own_solver);

        let guessing = solved_by(estimator, shape, |batch, meter| {
            Ok((0..batch.columns).map(|_| meter.random.pattern(batch.rank, 0.5)).collect())
        })?;
        assert_eq!(guessing.ending(), &Ending::Done);
        for answer in [|_: &ColumnBatch| Vec::new(), |batch: &ColumnBatch| vec![u64::MAX; batch.columns]] {
            let failed = solved_by(estimator, shape, |batch, _| Ok(answer(batch)))?;
            assert!(
                matches!(failed.ending(), Ending::Failed(why) if why.contains("one answer")),
                "{estimator:?}"
            );
        }
    }
    let exact = solved_by(&Estimator::new().rank(Rank::Exact), &[9, 10], |_, _| Ok(Vec::new()));
    assert!(matches!(exact, Err(Error::Settings(_))));
    Ok(())
}
