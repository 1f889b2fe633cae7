//! Numbers other than 0 and 1, which may be counts or codes for a missing cell.

use super::Remark;

/// The refusal of `numbers`, which are distinct and neither 0 nor 1, with the ways to read them.
pub(super) fn not_boolean(numbers: &[f64], has_zero: bool, place: &str) -> Remark {
    let listed: Vec<String> = numbers.iter().take(3).map(|&number| short(number)).collect();
    let mut refusal = Remark::new(format!(
        "there are numbers other than 0 and 1 ({}), first at {place}",
        listed.join(", ")
    ));
    if !has_zero
        && numbers.iter().filter(|number| !(2.0..=10.0).contains(*number) || number.fract() != 0.0).count()
            <= usize::from(missing_code(numbers).is_some_and(is_sentinel))
    {
        return scale_offers(refusal, numbers);
    }
    if numbers.iter().all(|number| (0.0..1.0).contains(number)) {
        let above = |refusal: Remark, threshold: f64| {
            refusal.offer(format!("All numbers above {threshold} mean yes"), |change| {
                change.threshold = Some(threshold)
            })
        };
        return [0.5, 0.0].into_iter().fold(refusal, above);
    }
    let threshold = 0.0;
    let counts = format!("numbers above {threshold} mean yes");
    let code = missing_code(numbers);
    match code.map(short) {
        Some(code) if numbers.len() == 1 => {
            refusal = refusal.offer_missing(&code, &code);
        }
        Some(code) => {
            refusal = refusal.offer(format!("{code} means missing, and other {counts}"), |change| {
                (change.missing, change.threshold) = (vec![code.clone()], Some(threshold));
            });
        }
        None => {}
    }
    // A threshold would make an answer of a code that says there was none.
    if code.is_some_and(is_sentinel) {
        return refusal.see("--threshold");
    }
    refusal.offer(format!("All {counts}"), |change| change.threshold = Some(threshold))
}

/// Without a 0, small numbers from 1 are codes for answers, or the steps of a scale.
fn scale_offers(refusal: Remark, numbers: &[f64]) -> Remark {
    // Surveys end a scale with a code for no answer, and leave a gap before it.
    let (mut top, mut missing) = (1.0, Vec::new());
    let mut sorted = numbers.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    for number in sorted {
        match number < 0.0 || number > 6.0 && number > top + 1.0 {
            true => missing.push(short(number)),
            false => top = number,
        }
    }
    let ending =
        if missing.is_empty() { String::new() } else { format!(", and {} missing", missing.join(" or ")) };
    let middle = (top / 2.0).ceil();
    let upper = if top == 2.0 { "2 means yes".into() } else { format!("Numbers above {middle} mean yes") };
    refusal
        .offer(format!("1 means yes{ending}"), |change| {
            (change.yes, change.missing) = (vec!["1".into()], missing.clone())
        })
        .offer(upper + &ending, |change| (change.threshold, change.missing) = (Some(middle), missing))
}

/// Of distinct numbers other than 0 and 1, one that may well stand for a missing cell.
pub(super) fn missing_code(numbers: &[f64]) -> Option<f64> {
    let stands_apart = |&code: &f64| {
        let apart =
            |&other: &f64| other == code || if code < 0.0 { other >= 0.0 } else { other < code / 2.0 };
        is_sentinel(code) && numbers.iter().all(apart)
    };
    let are_few = numbers.len() <= 2 && numbers.iter().all(|number| number.fract() == 0.0);
    numbers
        .iter()
        .copied()
        .find(stands_apart)
        .or_else(|| numbers.iter().copied().reduce(f64::max).filter(|_| are_few))
}

pub(super) fn is_sentinel(number: f64) -> bool {
    [-1.0, -9.0, -99.0, -999.0, -9999.0, 99.0, 999.0, 9999.0].contains(&number)
}

pub(super) fn short(number: f64) -> String {
    Some(number.to_string()).filter(|plain| plain.len() < 12).unwrap_or_else(|| format!("{number:.4e}"))
}
