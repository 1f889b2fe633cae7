//! D-Wave's warnings that something we use will end. They come with every reply, and are shown once.

use std::collections::BTreeSet;
use std::sync::{Mutex, OnceLock, PoisonError};

use sfv::{BareItem, ListEntry, Parser};
use shared::text::shortened;

/// More than this many different ones would be a fault of the service.
const MAX_NOTICES: usize = 20;

static AUDIENCE: OnceLock<fn(&str)> = OnceLock::new();
static SHOWN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

/// Sets where this process shows them. Otherwise they go to its log.
pub fn show_with(audience: fn(&str)) {
    AUDIENCE.get_or_init(|| audience);
}

/// Does nothing if this process has shown it before.
pub fn show(notice: &str) {
    let mut shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if shown.len() < MAX_NOTICES && shown.insert(notice.to_owned()) {
        match AUDIENCE.get() {
            Some(audience) => audience(notice),
            None => tracing::warn!(notice, "D-Wave warns of a deprecation"),
        }
    }
}

/// The notices in an `X-Deprecation` header, which is a list as in RFC 9651. Anything else is passed on as it is.
pub(super) fn read(header: &[u8]) -> Vec<String> {
    let notice = |entry: &ListEntry| {
        let ListEntry::Item(item) = entry else { return None };
        let parameter = |name: &str| {
            item.params.iter().find(|(key, _)| key.as_str() == name).and_then(|(_, value)| text(value))
        };
        let details = [("sunset", "It ends on"), ("link", "See")]
            .map(|(name, words)| Some(format!("{words} {}", parameter(name)?)));
        let message = parameter("message")?.trim_end_matches('.').to_owned();
        Some(Vec::from_iter([message].into_iter().chain(details.into_iter().flatten())).join(". "))
    };
    let notices =
        Parser::new(header).parse::<sfv::List>().ok().and_then(|list| list.iter().map(notice).collect());
    let notices: Vec<String> = notices.unwrap_or_else(|| vec![String::from_utf8_lossy(header).into_owned()]);
    notices.iter().map(|notice| shortened(notice, 400)).collect()
}

fn text(value: &BareItem) -> Option<String> {
    match value {
        BareItem::String(text) => Some(text.to_string()),
        BareItem::DisplayString(text) => Some(text.clone()),
        BareItem::Date(date) => {
            // The formatter stops at the year 9999.
            let seconds =
                u64::try_from(i64::from(date.unix_seconds())).ok().filter(|&seconds| seconds < 1 << 37)?;
            let time = std::time::UNIX_EPOCH + std::time::Duration::from_secs(seconds);
            Some(humantime::format_rfc3339_seconds(time).to_string()[..10].to_owned())
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_list_is_put_in_words_and_anything_else_is_kept() {
        let header = br#"dep-1;context="api";message="Version 3 is old, and goes.";sunset=@1798761600, dep-2;message="So does qp""#;
        assert_eq!(super::read(header), ["Version 3 is old, and goes. It ends on 2027-01-01", "So does qp"]);
        assert_eq!(super::read(b"Not a list!"), ["Not a list!"]);
    }
}
