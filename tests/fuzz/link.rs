//! The state in each page's address.
#![no_main]

use shared::experiment::Sweep;
use shared::lesson::Exercise;
use shared::link::Query;
use shared::network::Kind;
use shared::network::generate::Recipe;
use shared::run::Request;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (query, default) = (Query::parse(text), Request::default());
    if let Some(request) =
        query.state("", &default).ok().filter(|request| request.validate(&[4, 5, 6]).is_ok())
    {
        let link = Query::default().with_state("", &request, &default).to_string();
        assert_eq!(Query::parse(&link).state("", &default), Ok(request));
    }
    if let Ok(recipe) = query.state("data.", &Recipe::new(Kind::Tt, &[2, 3], 2, 0)) {
        let cells =
            recipe.shape.iter().fold(1usize, |cells, &size| cells.saturating_mul(size.max(recipe.rank)));
        drop((cells < 1 << 14).then(|| recipe.generate()));
    }
    drop(query.state("", &Sweep { repeats: 1, ..Sweep::default() }).map(|sweep| sweep.validate()));
    drop(query.state("", &Exercise::default()));
});
