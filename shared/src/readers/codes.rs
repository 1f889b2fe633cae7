//! Numbers other than 0 and 1, which may be counts or codes for a missing cell.

use super::Remark;

/// The refusal of `numbers`, which are distinct and neither 0 nor 1, with the ways to read them.
pub(super) fn not_boolean(numbers: &[f64], place: &str) -> Remark {
    let listed: Vec<String> = numbers.iter().take(3).map(|&number| short(number)).collect();
    let mut refusal = Remark::new(format!(
        "there are numbers other than 0 and 1 ({}), first at {place}",
        listed.join(", ")
    ));
    let threshold = if numbers.iter().all(|number| (0.0..1.0).contains(number)) { 0.5 } else { 0.0 };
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
