//! Two formats of baskets whose lines hold more than items.

use rustc_hash::FxHashMap;

use crate::readers::table::cells::{Allowance, Table};
use crate::readers::{Remark, refuse};

/// Gene sets: a name, a description that is often an address, and the members.
pub(super) fn is_gmt(text: &str, extension: &str) -> bool {
    let lines = || text.lines().take(20).filter(|line| !line.is_empty());
    let has_address = |line: &str| line.split('\t').nth(1).is_some_and(|second| second.starts_with("http"));
    let widths = || lines().map(|line| line.split('\t').count());
    extension == "gmt" || lines().all(has_address) && widths().min() < widths().max()
}

pub(super) fn gmt(text: &str) -> Result<Table, Remark> {
    let mut table = Table::default();
    for (number, line) in
        (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('#'))
    {
        if !line.contains('\t') || line.starts_with('\t') {
            refuse!(
                "line {number} is not a set's name, its description and its members, with tabs between them"
            );
        }
        let width = line
            .split('\t')
            .enumerate()
            .map(|(column, cell)| table.push_cell(column, cell.trim_matches('"')))
            .count();
        table.end_row(number, width);
    }
    (table.known.baskets, table.known.gene_sets) = (true, true);
    Ok(table)
}

pub(super) fn is_spmf(text: &str) -> bool {
    ["@CONVERTED_FROM", "@ITEM="].iter().any(|start| text.trim_start().starts_with(start))
}

/// Numbered items, which lines such as `@ITEM=7=tea` may name.
pub(super) fn spmf(text: &str) -> Result<Table, Remark> {
    let names: FxHashMap<&str, &str> =
        text.lines().filter_map(|line| line.strip_prefix("@ITEM=")?.split_once('=')).collect();
    let (mut table, mut allowance) = (Table::default(), Allowance::default());
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.starts_with(['@', '#', '%'])) {
        let mut width = 0;
        for item in line.split_whitespace() {
            if item.parse::<u32>().is_err() {
                refuse!("line {number} has more than numbered items; sequences and utilities are not read");
            }
            let name = names.get(item).copied().unwrap_or(item);
            allowance.spend(1, name.len())?;
            table.push_cell(width, name);
            width += 1;
        }
        table.end_row(number, width);
    }
    table.known.baskets = true;
    Ok(table)
}
