//! Burmeister's formal contexts: `B`, a name, two counts, the objects, the attributes, and rows of `X` and `.`.

use crate::data::text::quoted;
use crate::readers::table::cells::{Allowance, Known, Table};
use crate::readers::{Remark, refuse};

pub(super) fn is_cxt(text: &str, extension: &str) -> bool {
    let mut lines = text.trim_start().lines().map(str::trim);
    lines.next() == Some("B")
        && (extension == "cxt" || lines.take(4).filter(|line| line.parse::<usize>().is_ok()).count() > 1)
}

pub(super) fn table(text: &str) -> Result<Table, Remark> {
    let mut lines =
        (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty()).skip(1).peekable();
    // The context's name is optional, and may itself be a number.
    let start: Vec<&str> = text.trim_start().lines().skip(1).take(4).map(str::trim).collect();
    let is_count = |line: &str| line.parse::<usize>().is_ok();
    let is_named_by_number = matches!(start[..], [name, objects, attributes, ""] if [name, objects, attributes].into_iter().all(is_count));
    lines.next_if(|(_, line)| is_named_by_number || !is_count(line));
    let mut count = || lines.next().and_then(|(_, line)| line.parse::<usize>().ok());
    let (Some(height), Some(width)) = (count(), count()) else {
        refuse!("the context does not begin with its numbers of objects and of attributes")
    };
    let (wanted, found) = (height.saturating_mul(2).saturating_add(width), lines.clone().count());
    if found != wanted {
        refuse!(
            "{height} objects and {width} attributes take {wanted} lines, but {found} follow{}",
            if found < wanted { "; the file is truncated" } else { "" }
        );
    }
    Allowance::default().spend(wanted as u64, size_of::<String>())?;
    let (objects, attributes) = (lines.clone().take(height), lines.clone().skip(height).take(width));
    let names = ["object"].into_iter().chain(attributes.map(|(_, name)| name)).map(str::to_owned).collect();
    let mut table = Table::default();
    table.known = Known {
        names: Some(names),
        instances: true,
        labelled_grid: true,
        blank_is_zero: true,
        ..Known::default()
    };
    for ((_, object), (line, marks)) in objects.zip(lines.skip(height + width)) {
        if marks.chars().count() != width {
            refuse!("line {line} has {} marks where there are {width} attributes", marks.chars().count());
        }
        table.push_cell(0, object);
        for (column, mark) in (1..).zip(marks.chars()) {
            match mark {
                'X' | 'x' | '1' => table.push_cell(column, "X"),
                '?' => table.push_cell(column, "?"),
                '.' | '0' => {}
                _ => refuse!("line {line}: {} is neither X nor a dot", quoted(&mark.to_string())),
            }
        }
        table.end_row(line, 0);
    }
    Ok(table)
}
