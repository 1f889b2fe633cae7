//! A figure as a PNG, where there is no browser to draw it.

use resvg::tiny_skia::{Color, Pixmap, Transform};
use resvg::usvg::{FontdbResolver, Options, Resolvers, Tree, fontdb};

/// As large as fits, in the middle of a white picture.
pub(crate) fn png(svg: &str, [width, height]: [usize; 2]) -> Result<Vec<u8>, String> {
    let mut fonts = fontdb::Database::new();
    // A server may have no fonts. These have the Latin, Greek and Cyrillic letters, and the system's any others.
    [notosans::REGULAR_TTF, notosans::BOLD_TTF]
        .into_iter()
        .for_each(|font| fonts.load_font_data(font.into()));
    if svg.contains(|char| char > '\u{52f}' && !('\u{2010}'..='\u{2026}').contains(&char)) {
        fonts.load_system_fonts();
    }
    fonts.set_sans_serif_family("Noto Sans");
    let resolvers = Resolvers { font: &FontdbResolver::new(|| fonts), ..Resolvers::default() };
    let tree = Tree::from_str(svg, &Options::default(), &resolvers).map_err(|error| error.to_string())?;
    let mut picture = Pixmap::new(width as u32, height as u32).ok_or("the picture has no size")?;
    let (own, [width, height]) = (tree.size(), [width as f32, height as f32]);
    let scale = (width / own.width()).min(height / own.height());
    let [left, top] = [width - scale * own.width(), height - scale * own.height()].map(|spare| spare / 2.0);
    picture.fill(Color::WHITE);
    resvg::render(
        &tree,
        Transform::from_scale(scale, scale).post_translate(left, top),
        &mut picture.as_mut(),
    );
    picture.encode_png().map_err(|error| error.to_string())
}
