//! Lines against a horizontal axis, with bands around them and thresholds to judge them by.

use plotters::style::{Color, RGBAColor, RGBColor};

use super::axis::{Axis, Scale, is_drawable};
use super::canvas::{Align, Canvas, GREY, GRID, INK, MARGIN, PALETTE, Point, Shape, Swatch, WIDTH, widest};

#[derive(Debug, Clone)]
pub struct Lines {
    pub x: Axis,
    /// Empty for calendar years, which speak for themselves.
    pub x_title: String,
    pub y: Axis,
    pub lines: Vec<Line>,
    /// Each takes the colour of the line in the same position.
    pub bands: Vec<Band>,
}

#[derive(Debug, Clone)]
pub struct Line {
    /// Empty to stay out of the legend.
    pub name: String,
    pub stroke: Stroke,
    /// A value that is not a number leaves a gap.
    pub points: Vec<Point>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stroke {
    Solid,
    /// With a dot at each point, since only those were worked out.
    Dotted,
    Threshold,
}

#[derive(Debug, Clone)]
pub struct Band {
    pub name: String,
    /// The position, and the low and high values there.
    pub points: Vec<(f64, f64, f64)>,
}

impl Line {
    pub fn new<X: Into<f64>, Y: Into<Option<f64>>>(
        name: impl Into<String>,
        points: impl IntoIterator<Item = (X, Y)>,
    ) -> Self {
        let points = points.into_iter().map(|(x, y)| (x.into(), y.into().unwrap_or(f64::NAN))).collect();
        Self { name: name.into(), stroke: Stroke::Solid, points }
    }

    pub fn drawn(self, stroke: Stroke) -> Self {
        Self { stroke, ..self }
    }

    fn coincides_with(&self, other: &Self) -> bool {
        let is_same = |(a, b): (&Point, &Point)| {
            a.0 == b.0 && ((a.1 - b.1).abs() <= 1e-9 * a.1.abs() || !is_known(a) && !is_known(b))
        };
        self.points.len() == other.points.len() && self.points.iter().zip(&other.points).all(is_same)
    }
}

impl Lines {
    pub fn over_years(y: Axis, lines: Vec<Line>) -> Self {
        Self::over("", y, lines)
    }

    /// Over ages or other whole numbers.
    pub fn over(x_title: &str, y: Axis, lines: Vec<Line>) -> Self {
        Self { x: Axis::Whole, x_title: x_title.to_owned(), y, lines, bands: Vec::new() }
    }

    pub(super) fn draw(&self, canvas: &mut Canvas) -> Option<()> {
        let (thresholds, series): (Vec<&Line>, Vec<&Line>) =
            self.lines.iter().partition(|line| line.stroke == Stroke::Threshold);
        let lines = series.iter().copied().zip(PALETTE);
        let lines: Vec<(&Line, RGBColor)> =
            lines.chain(thresholds.into_iter().map(|line| (line, INK))).collect();
        let bands: Vec<(&Band, RGBAColor)> = self
            .bands
            .iter()
            .zip(lines.iter().take(PALETTE.len()).map(|(_, colour)| colour.mix(0.2)))
            .collect();
        let edges =
            bands.iter().flat_map(|(band, _)| &band.points).flat_map(|&(x, low, high)| [(x, low), (x, high)]);
        let points =
            lines.iter().flat_map(|(line, _)| line.points.iter().copied()).chain(edges).filter(is_known);
        let y = Scale::new(self.y, points.clone().map(|point| point.1), 8)?;
        let x = Scale::new(self.x, points.map(|point| point.0), if self.x == Axis::Whole { 9 } else { 7 })?;

        let keys = lines.iter().map(|(line, colour)| {
            let swatch = if line.stroke == Stroke::Threshold { Swatch::Dashes } else { Swatch::Line };
            (line.name.as_str(), swatch(*colour))
        });
        let left_out = match series.len().saturating_sub(PALETTE.len()) {
            0 => String::new(),
            more => format!("{more} more not drawn"),
        };
        let keys =
            keys.chain(bands.iter().map(|(band, colour)| (band.name.as_str(), Swatch::Block(*colour))));
        let top = canvas.legend(keys.chain([(left_out.as_str(), Swatch::Line(plotters::style::WHITE))]));
        let across = (MARGIN + widest(y.labels()) + 8.0, WIDTH - MARGIN - widest(x.labels()) / 2.0);
        let up = (canvas.footer(&self.x_title), top);
        draw_axes(canvas, (&x, across), (&y, up));

        let place = |&(at, value): &Point| (x.place(at, across), y.place(value, up));
        for (band, colour) in bands {
            let lows = band.points.iter().map(|&(at, low, _)| (at, low));
            let outline = lows.chain(band.points.iter().rev().map(|&(at, _, high)| (at, high)));
            canvas.add(Shape::Area {
                points: outline.filter(is_known).map(|point| place(&point)).collect(),
                colour,
            });
        }
        // The first series is the one that matters most, so it goes on top.
        for (position, &(line, colour)) in lines.iter().enumerate().rev() {
            // A line that lies under others is wider than they are, and so shows at their edges.
            let covers = lines[..position].iter().filter(|(other, _)| line.coincides_with(other));
            let width = 2.25 + 3.5 * covers.count() as f64;
            for run in line.points.split(|point| !is_known(point)) {
                let points: Vec<Point> = run.iter().map(place).collect();
                if points.len() == 1 || line.stroke == Stroke::Dotted && line.points.len() <= 40 {
                    points.iter().for_each(|&at| canvas.add(Shape::Dot { at, colour }));
                }
                canvas.add(match line.stroke {
                    Stroke::Threshold => Shape::Dashes { points, colour },
                    _ => Shape::Path { points, width, colour },
                });
            }
        }
        Some(())
    }
}

fn is_known(&(x, y): &Point) -> bool {
    is_drawable(x) && is_drawable(y)
}

fn draw_axes(canvas: &mut Canvas, (x, across): (&Scale, Point), (y, up): (&Scale, Point)) {
    for (tick, label) in &y.ticks {
        let level = y.place(*tick, up);
        canvas.rule((across.0, level), (across.1, level), if *tick == 0.0 { GREY } else { GRID });
        canvas.text(label, (across.0 - 8.0, level), Align::Right);
    }
    canvas.rule((across.0, up.0), (across.1, up.0), GREY);
    for (tick, label) in &x.ticks {
        let at = x.place(*tick, across);
        canvas.rule((at, up.0), (at, up.0 + 5.0), GREY);
        canvas.text(label, (at, up.0 + 16.0), Align::Centre);
    }
}
