//! Every file reader. The first byte picks the file's name and the options.
#![no_main]

use shared::formats::{self, Header, Layout, ReadOptions};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, bytes)) = input.split_first() else { return };
    let default = ReadOptions::default();
    let options = match choice >> 2 {
        1 => ReadOptions { threshold: Some(0.5), ..default },
        2 => ReadOptions {
            columns: vec!["2".into(), "1".into()],
            bins: "1=1h".parse().into_iter().collect(),
            ..default
        },
        3 => ReadOptions { layout: Layout::Grid, header: Header::Yes, ..default },
        4 => ReadOptions {
            layout: Layout::Long,
            header: Header::No,
            modes: vec!["2".into(), "1".into()],
            ..default
        },
        5 => ReadOptions { layout: Layout::Baskets, ..default },
        6 => ReadOptions { shape: Some(vec![2, 3, 2]), variable: Some("1".into()), ..default },
        _ => default,
    };
    match formats::load(bytes, ["x", "x.tns", "x.dat", "x.mat"][usize::from(choice & 3)], &options).0 {
        Ok(data) => {
            assert_eq!(data.modes.len(), data.tensor.shape().len());
            for (mode, &size) in data.modes.iter().zip(data.tensor.shape()) {
                assert!(mode.labels.as_ref().is_none_or(|labels| labels.len() == size));
            }
        }
        Err(refusal) => assert!(!refusal.0.contains('\n')),
    }
});
