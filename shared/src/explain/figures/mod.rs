//! Charts and diagrams as SVG that stands alone.
//!
//! They are drawn in the light theme's colours. The page's style sheet restyles them by those
//! values, so the same text serves the screen in either theme and the export.

mod chart;
mod chip;
mod diagram;
mod lettering;
mod mosaic;
mod qpu;
mod report;
mod result;
mod summary;
mod theme;

pub use chart::{Chart, Pen, Plot, Point, Series, Style};
pub use chip::{ChipView, chip};
pub use diagram::{NodeKind, diagram, lettered_diagram};
pub use mosaic::{Drawing, Mosaic, View};
pub use report::{excerpt, report, timeline};
pub use summary::{slide, summary};
pub use theme::pattern_colour;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::Mode;
    use crate::data::network::{Kind, Topology};

    #[test]
    fn a_diagram_has_each_node_in_its_shape() {
        for (kind, [matrices, triples, cores]) in
            [(Kind::Tt, [2, 3, 0]), (Kind::Tucker, [5, 0, 1]), (Kind::Ht, [6, 3, 0])]
        {
            let svg = diagram(&Topology::new(kind, &[4; 5], &[2]).zeros(), &[]);
            assert_eq!(
                ["aria-label=\"Matrix", "aria-label=\"Order-3", "aria-label=\"Core"]
                    .map(|kind| svg.matches(kind).count()),
                [matrices, triples, cores]
            );
        }
    }

    #[test]
    fn names_stay_text() {
        let name = "<script>\"&";
        let modes = [0, 1].map(|_| Mode { name: name.into(), labels: None });
        let series = Series {
            name: name.into(),
            style: Style::Line,
            points: vec![Point::new(1.0, f64::NAN), Point::new(1e300, -1e300)],
        };
        let chart = Chart::new(name, name, name, vec![series.clone(), series]).svg();
        for svg in [diagram(&Topology::new(Kind::Matrix, &[2, 2], &[1]).zeros(), &modes), chart] {
            assert!(svg.contains("&lt;script&gt;") && !svg.contains("<script"));
        }
    }
}
