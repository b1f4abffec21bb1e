//! A chart of any kind, under its title.

use super::axis::Axis;
use super::bars::Bars;
use super::canvas::{self, Align, Canvas, HEIGHT, INK, MARGIN, MUTED, TEXT, WIDTH};
use super::heat_map::{HeatMap, Shading};
use super::lines::Lines;
use super::paint::element;
use crate::report::currency::name_in;

#[derive(Debug, Clone)]
pub struct Chart {
    pub title: String,
    /// What is measured, and in what.
    units: String,
    kind: Kind,
}

#[derive(Debug, Clone)]
pub enum Kind {
    Lines(Lines),
    Bars(Bars),
    HeatMap(HeatMap),
}

impl Chart {
    pub fn new(title: impl Into<String>, units: impl Into<String>, kind: Kind) -> Self {
        Self { title: title.into(), units: units.into(), kind }
    }

    pub fn name_currency(&mut self, currency: Option<&str>) {
        let axis = match &mut self.kind {
            Kind::Lines(lines) => lines.y,
            Kind::Bars(bars) => {
                bars.rows.iter_mut().for_each(|row| name_in(&mut row.figure, currency));
                bars.axis
            }
            Kind::HeatMap(HeatMap { shading: Shading::Sequential(axis), .. }) => *axis,
            Kind::HeatMap(_) => Axis::Number,
        };
        name_in(&mut self.units, currency);
        if let Some(name) = currency.filter(|_| axis == Axis::Money) {
            self.title += &format!(" ({name})");
        }
    }

    /// One standalone `<svg>` element.
    pub fn svg(&self) -> String {
        element(&self.draw(), &self.title)
    }

    pub(super) fn draw(&self) -> Canvas {
        let (mut canvas, room) = (Canvas::new(WIDTH, HEIGHT), WIDTH - 2.0 * MARGIN);
        canvas.sized_text(&canvas::fitted(&self.title, 17.0, room), (MARGIN, 20.0), Align::Left, 17.0, INK);
        canvas.sized_text(&canvas::fitted(&self.units, TEXT, room), (MARGIN, 42.0), Align::Left, TEXT, MUTED);
        let drawn = match &self.kind {
            Kind::Lines(lines) => lines.draw(&mut canvas),
            Kind::Bars(bars) => bars.draw(&mut canvas),
            Kind::HeatMap(map) => map.draw(&mut canvas),
        };
        if drawn.is_none() {
            canvas.text("No values to show", (WIDTH / 2.0, HEIGHT / 2.0), Align::Centre);
        }
        canvas
    }
}
