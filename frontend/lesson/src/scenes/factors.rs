//! Two factors: their product, its errors, and how they are found.

use shared::figures::{Chart, Pen, Plot};
use shared::lesson::{COLUMNS, Product, RANK, SIZE};

use super::stage::{PERSON, Scene, Stage};
use crate::drawing::{Axis, Cell, Grid, bit, chart, digits, multiplication, row, sign};

type Cells<'a> = &'a dyn Fn(usize, usize) -> Cell;

pub fn product(stage: &Stage) -> Scene {
    const ASKED: usize = 1;
    let (Product { rows, columns, .. }, group) = (&stage.lesson().alternation[0], stage.frame);
    // The cell whose sum the last frame spells out.
    let (person, column) = (1, stage.exercise().column);
    let key = |group: usize| format!("and-{}", group + 1);
    let a = |i, g| {
        (stage.membership(i, g).lit(g == group))
            .is("members", g == group && bit(rows[i], g))
            .is(&key(g), i == person)
            .is("asked", g == ASKED && bit(rows[i], g))
    };
    let b = |g, c: usize| {
        (Cell::new(bit(columns[c], g)).lit(g == group))
            .is("outings", g == group && bit(columns[c], g))
            .is(&key(g), c == column)
            .is("asked", g == ASKED && bit(columns[c], g))
    };
    let painted = |i: usize, c: usize| {
        let (shared, so_far) = (rows[i] & columns[c], (2 << group) - 1);
        (Cell::new(shared & so_far != 0)
            .lit(bit(shared, group) || group == RANK && (i, c) == (person, column)))
        .is("rectangle", bit(shared, group))
        .is("cell", (i, c) == (person, column))
    };
    let count = |patterns: &[u64], group: usize| patterns.iter().filter(|&&own| bit(own, group)).count();
    let and = |g: usize| {
        format!(r"\lit{{{}}}{{({} \land {})}}", key(g), rows[person] >> g & 1, columns[column] >> g & 1)
    };
    Scene::new(times_table(stage, [&a, &b, &painted]))
        .case(if group < RANK { "group" } else { "whole" })
        .with("g", group + 1)
        .with("members", stage.list(PERSON, |person| bit(rows[person], group)))
        .with("outings", count(columns, group))
        .with("outing", stage.outing(column))
        .with("sum", Vec::from_iter((0..RANK).map(and)).join("\n\\lor "))
        .with("value", u8::from(rows[person] & columns[column] != 0))
        .with("asked-members", count(rows, ASKED))
        .with("asked-outings", count(columns, ASKED))
        .answered((count(rows, ASKED) * count(columns, ASKED)) as f64)
}

pub fn errors(stage: &Stage) -> Scene {
    let (exercise, now) = (stage.exercise(), stage.frame);
    let Product { rows, columns, errors } = &stage.lesson().alternation[0];
    let says = |i: usize, c: usize| rows[i] & columns[c] != 0;
    let judged = |i, c| Cell::judged(says(i, c), exercise.cell(i, c)).lit(i == now);
    let table =
        times_table(stage, [&|i, g| stage.membership(i, g), &|g, c| Cell::new(bit(columns[c], g)), &judged]);
    let diary = stage.unfolded(stage.outings(), &|i, c| stage.visit(i, c).lit(i == now));
    let wrong = |i: usize, wanted: bool| {
        (0..COLUMNS).filter(|&c| exercise.cell(i, c) == wanted && says(i, c) != wanted).count()
    };
    let in_all = |wanted: bool| (0..SIZE).map(|i| wrong(i, wanted)).sum::<usize>();
    let fewest = stage.working.fewest_errors();
    Scene::new(table + &stage.key_to_errors())
        .above(diary)
        .case(if *errors == fewest { "best" } else { "not best" })
        .with("friend", stage.story.name(PERSON, now))
        .with("own-missed", wrong(now, true))
        .with("own-false", wrong(now, false))
        .with("all-missed", in_all(true))
        .with("all-false", in_all(false))
        .with("errors", errors)
        .with("fewest", fewest)
        .answered(exercise.tensor.count_ones().into())
}

pub fn column(stage: &Stage) -> Scene {
    let (exercise, answer, costs) = (stage.exercise(), stage.frame as u64, &stage.lesson().costs);
    // It stays, so that a student may click that column to work it out.
    let asked = 8;
    let matrix =
        stage.unfolded(Axis { is_numbered: true, is_choosable: true, ..stage.outings() }, &|i, c| {
            stage.visit(i, c).lit(c == exercise.column).is("m", c == exercise.column).is("asked", c == asked)
        });
    let wanted = |person| exercise.cell(person, exercise.column);
    let attempt = row(&[
        stage.left_factor(&|person, group| stage.membership(person, group).lit(bit(answer, group))).html(),
        sign("∘"),
        stage.vector("y", "y", RANK, &|group| Cell::new(bit(answer, group))),
        sign("="),
        stage.vector("product", "A ∘ y", SIZE, &|i| {
            Cell::judged(exercise.pattern(i) & answer != 0, wanted(i))
        }),
        sign("≈"),
        stage.vector("m", "m", SIZE, &|person| Cell::new(wanted(person))),
    ]);
    let best = stage.lesson().alternation[0].columns[asked];
    Scene::new(matrix + &attempt + &stage.key_to_errors())
        .above(stage.tally("errors-of-answers", costs, &|_| String::new()))
        .with("outing", stage.outing(exercise.column))
        .with("y", digits(answer, RANK).join(", "))
        .with("sent", stage.list(PERSON, |person| exercise.pattern(person) & answer != 0))
        .with("went", stage.list(PERSON, wanted))
        .with("errors", costs[stage.frame])
        .with("asked", asked + 1)
        .with("asked-outing", stage.outing(asked))
        .with("asked-went", stage.list(PERSON, |person| exercise.cell(person, asked)))
        .with("asked-y", digits(best, RANK).join(", "))
        .with("asked-sent", stage.list(PERSON, |person| exercise.pattern(person) & best != 0))
        .answered(exercise.fewest_errors(asked) as f64)
}

pub fn alternation(stage: &Stage) -> Scene {
    let (guesses, own) = (stage.working.descents(), &stage.lesson().alternation);
    let (moves, is_new_b) = (&guesses[0][..=stage.frame], stage.frame.is_multiple_of(2));
    let (Product { rows, columns, .. }, before) =
        (&moves[stage.frame], &moves[stage.frame.saturating_sub(1)]);
    let a = |i: usize, g| Cell::new(bit(rows[i], g)).lit(bit(rows[i] ^ before.rows[i], g));
    let b = |g, c: usize| Cell::new(bit(columns[c], g)).lit(bit(columns[c] ^ before.columns[c], g));
    let judged = |i: usize, c: usize| Cell::judged(rows[i] & columns[c] != 0, stage.exercise().cell(i, c));

    let line = |name, moves: &[Product]| {
        stage.line(name, (1..).zip(moves).map(|(at, own)| (f64::from(at), own.errors as f64)))
    };
    let upcoming = line("this-guess", &guesses[0]).points;
    let mut plot =
        Plot::from(Chart { whole_x: true, upcoming, ..stage.chart(["descents", "move", "errors-axis"]) });
    guesses[1..].iter().for_each(|moves| plot.add(line("other-guesses", moves), Pen::Background));
    plot.add(line("your-groups", own), Pen::Colour(1));
    plot.add(line("this-guess", moves), Pen::Colour(0));

    let last = |moves: &[Product]| moves[moves.len() - 1].errors;
    let (best, yours) = (last(&guesses[0]), last(own));
    Scene::new(times_table(stage, [&a, &b, &judged]) + &stage.key_to_errors())
        .above(chart(&plot) + &stage.reseed("guess-again"))
        .case(match stage.frame {
            0 => "first",
            frame if moves[frame].errors == before.errors => "stuck",
            _ if is_new_b => "B",
            _ => "A",
        })
        .with("history", Vec::from_iter(moves.iter().map(|own| own.errors.to_string())).join(" → "))
        .with("best", best)
        .with("yours", yours)
        .with("stuck", guesses.iter().filter(|moves| last(moves) > best).count())
        .answered(yours.abs_diff(best) as f64)
}

/// Takes the cells of A, of B and of their product.
fn times_table(stage: &Stage, [a, b, product]: [Cells; 3]) -> String {
    multiplication([
        &stage.left_factor(a),
        &stage.right_factor(b),
        &Grid {
            key: "product",
            caption: "A ∘ B".into(),
            rows: stage.people(),
            columns: stage.outings(),
            cell: product,
        },
    ])
}
