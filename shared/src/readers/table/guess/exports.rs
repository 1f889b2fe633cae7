//! What a few programs' exports are known to hold. Their columns' shapes would not show it.

use crate::data::recipe::Role;
use crate::readers::table::column::Column;
use crate::readers::table::frame::Body;
use crate::readers::table::plan::Reason;

struct Export {
    /// The columns that it always has, with their roles.
    signature: &'static [(&'static str, Role)],
    /// The columns that are no data, with bars between them; `None` for all others.
    describing: Option<&'static str>,
}

const EXPORTS: [Export; 3] = [
    // The Mutation Annotation Format
    Export {
        signature: &[("Hugo_Symbol", Role::Mode), ("Tumor_Sample_Barcode", Role::Mode)],
        describing: None,
    },
    // Qualtrics
    Export {
        signature: &[("ResponseId", Role::Label), ("Status", Role::Skip)],
        describing: Some(
            "StartDate|EndDate|IPAddress|Progress|Duration (in seconds)|Finished|RecordedDate|RecipientLastName|\
            RecipientFirstName|RecipientEmail|ExternalReference|LocationLatitude|LocationLongitude|\
            DistributionChannel|UserLanguage|Q_RecaptchaScore",
        ),
    },
    // Roary and Panaroo
    Export {
        signature: &[("Gene", Role::Label), ("Non-unique Gene name", Role::Skip)],
        describing: Some(
            "Annotation|No. isolates|No. sequences|Avg sequences per isolate|Genome Fragment|Order within Fragment|\
            Accessory Fragment|Accessory Order with Fragment|QC|Min group size nuc|Max group size nuc|Avg group size nuc",
        ),
    },
];

/// The positions and roles of the columns that are known, if the table is such an export.
pub(super) fn roles(body: &Body) -> Vec<(usize, (Role, Reason))> {
    let is_called = |column: &Column, name: &str| {
        column
            .aliases
            .iter()
            .copied()
            .chain([column.title.as_str()])
            .any(|own| own.eq_ignore_ascii_case(name))
    };
    let has = |name: &str| body.columns.iter().any(|column| is_called(column, name));
    let export = EXPORTS.iter().find(|export| export.signature.iter().all(|(name, _)| has(name)));
    let role = |column: &Column| match export {
        _ if body.table.known.gene_sets => [Role::Label, Role::Skip].get(column.position).copied(),
        Some(Export { signature, describing }) => {
            let is_describing =
                describing.is_none_or(|names| names.split('|').any(|name| is_called(column, name)));
            let own = signature.iter().find(|(name, _)| is_called(column, name)).map(|&(_, role)| role);
            own.or(is_describing.then_some(Role::Skip))
        }
        None => None,
    };
    let reason = |role| match role {
        Role::Mode => Reason::Usual,
        Role::Label => Reason::Names,
        _ => Reason::Describes,
    };
    body.columns
        .iter()
        .filter_map(|column| role(column).map(|role| (column.position, (role, reason(role)))))
        .collect()
}
