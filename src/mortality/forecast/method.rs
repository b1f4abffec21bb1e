//! Every way of forecasting that `--model` or a scenario's `model` can name.

use super::li_lee::Coherent;
use super::{Assumptions, Forecast, JumpOff, Outlook, corrected, ensemble, log_linear, long_term, neural};
use crate::error::{Diagnostic, Result, choose_from, quoted};
use crate::mortality::learning::Trees;
use crate::mortality::{Experience, Fit, MODELS, Model};
use crate::number::Year;

/// A fitted model, or a method that leaves no fit to save.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Method {
    Fitted(&'static Model),
    LongTermRate,
    LogLinear,
    /// Lee-Carter from the last observed rates.
    FromObserved,
    Corrected(Trees),
    Lstm,
    Cnn,
    LiLee,
    Ensemble,
}

impl Method {
    pub fn all() -> impl Iterator<Item = Self> {
        let learners = [Trees::Single, Trees::Forest, Trees::Boosting].map(Self::Corrected);
        let plain = [Self::LongTermRate, Self::LogLinear, Self::FromObserved];
        MODELS.iter().map(Self::Fitted).chain(plain).chain(learners).chain([
            Self::Lstm,
            Self::Cnn,
            Self::LiLee,
            Self::Ensemble,
        ])
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Fitted(model) => model.name,
            Self::LongTermRate => "long-term-rate",
            Self::LogLinear => "log-linear",
            Self::FromObserved => "lc-observed",
            Self::Corrected(Trees::Single) => "tree",
            Self::Corrected(Trees::Forest) => "forest",
            Self::Corrected(Trees::Boosting) => "boosting",
            Self::Lstm => "lstm",
            Self::Cnn => "cnn",
            Self::LiLee => "li-lee",
            Self::Ensemble => "ensemble",
        }
    }

    /// Whether it learns from other populations too.
    pub fn takes_peers(self) -> bool {
        matches!(self, Self::Corrected(_) | Self::Cnn | Self::LiLee)
    }

    pub fn is_seeded(self) -> bool {
        matches!(self, Self::Corrected(Trees::Forest | Trees::Boosting) | Self::Lstm | Self::Cnn)
    }

    /// Whether it has intervals, which come from time-series models of fitted indices.
    pub fn has_indices(self) -> bool {
        !matches!(self, Self::LongTermRate | Self::LogLinear | Self::Lstm | Self::Cnn)
    }

    pub fn named(name: &str) -> Result<Self> {
        Self::all().find(|method| method.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names: Vec<&str> = Self::all().map(Self::name).collect();
            Diagnostic::new(format!("there is no mortality model {}", quoted(name)))
                .help(choose_from(name, &names))
                .into()
        })
    }

    pub fn forecast(self, experience: &Experience, assumptions: &Assumptions, end: Year) -> Result<Forecast> {
        match self {
            Self::Fitted(model) => {
                Ok(Outlook::new(Fit::new(model, experience)?.converged()?, assumptions, end)?.forecast())
            }
            Self::LongTermRate => long_term::converging(experience, assumptions.long_term_rate, end),
            Self::LogLinear => log_linear::of_experience(experience, end),
            Self::FromObserved => {
                let observed = Assumptions { jump_off: Some(JumpOff::Observed), ..*assumptions };
                Self::Fitted(Model::lee_carter()).forecast(experience, &observed, end)
            }
            Self::Corrected(trees) => corrected::corrected(trees, experience, assumptions, end),
            Self::Lstm => neural::lstm(experience, assumptions, end),
            Self::Cnn => neural::cnn(experience, assumptions, end),
            Self::LiLee => Ok(Coherent::new(experience, assumptions, end)?.forecasts.swap_remove(0)),
            Self::Ensemble => ensemble::ensemble(experience, assumptions, end),
        }
    }
}

impl Model {
    /// The model of this name, which must be one that is fitted.
    pub fn named(name: &str) -> Result<&'static Self> {
        match Method::named(name)? {
            Method::Fitted(model) => Ok(model),
            other => Err(Diagnostic::new(format!("`{}` is a way to project, and has no fit", other.name()))
                .help("use it with `mortality forecast` or `mortality backtest`")
                .into()),
        }
    }
}
