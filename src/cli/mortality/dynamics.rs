//! The flags that say how `mortality forecast` and `backtest` carry a trend on.

use clap::{Args, ValueEnum};

use crate::cli::flags::{count, number_in};
use crate::error::{Diagnostic, Result};
use crate::mortality::{Assumptions, JumpOff, Method, Model, Process};

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Start {
    Fitted,
    Observed,
}

#[derive(Debug, Args)]
pub struct DynamicsArgs {
    /// The period indices' model: random-walk, auto, or an order p,d,q
    #[arg(long, value_name = "ORDER", default_value = "random-walk")]
    arima: Process,
    /// The same for the cohort index
    #[arg(long, value_name = "ORDER", default_value = "1,1,0")]
    cohort_arima: Process,
    /// The rates to start from [default: fitted, but observed for lee-miller]
    #[arg(long, value_enum)]
    jump_off: Option<Start>,
    /// Learn the trend from only the last N years of the fit
    #[arg(long, value_name = "N", value_parser = count(3..=300))]
    lookback: Option<usize>,
    /// The yearly improvement that the model long-term-rate ends at [default: 2%]
    #[arg(long, value_name = "RATE", allow_hyphen_values = true, value_parser = number_in(-0.05..=0.1))]
    long_term_rate: Option<f64>,
    /// The fitted model that tree, forest and boosting correct [default: lc]
    #[arg(long, value_name = "M")]
    base_model: Option<String>,
    /// The random seed of forest, boosting, lstm, cnn or a bootstrap [default: 1]
    #[arg(long)]
    pub seed: Option<u64>,
}

impl DynamicsArgs {
    /// The assumptions, unless a flag was given that none of `methods` would heed.
    pub fn assumptions(&self, methods: &[Method], has_bootstrap: bool) -> Result<Assumptions> {
        let usual = Assumptions::default();
        let jump_off = self.jump_off.map(|start| match start {
            Start::Fitted => JumpOff::Fitted,
            Start::Observed => JumpOff::Observed,
        });
        let of_fits = Assumptions {
            period: self.arima,
            cohort: self.cohort_arima,
            jump_off,
            lookback: self.lookback,
            ..usual
        };
        let any = |heeds: fn(Method) -> bool| methods.iter().copied().any(heeds);
        let idle = [
            (
                self.long_term_rate.is_some()
                    && !any(|own| matches!(own, Method::LongTermRate | Method::Ensemble)),
                "--long-term-rate has no effect on this model",
                "add --model long-term-rate",
            ),
            (
                of_fits != usual && !any(Method::has_indices),
                "--arima, --cohort-arima, --jump-off and --lookback are for fitted models",
                "leave them out; --years chooses the years to learn from",
            ),
            (
                jump_off == Some(JumpOff::Fitted) && methods == [Method::FromObserved],
                "`lc-observed` always starts from the observed rates",
                "use --model lc",
            ),
            (
                self.base_model.is_some() && !any(|own| matches!(own, Method::Corrected(_))),
                "--base-model has no effect on this model",
                "use tree, forest or boosting",
            ),
            (
                self.seed.is_some() && !has_bootstrap && !any(Method::is_seeded),
                "--seed has no effect, since nothing here is random",
                "leave it out, or add --bootstrap to a forecast",
            ),
        ];
        if let Some((_, problem, help)) = idle.into_iter().find(|(is_idle, ..)| *is_idle) {
            return Err(Diagnostic::new(problem).help(help).into());
        }
        Ok(Assumptions {
            long_term_rate: self.long_term_rate.unwrap_or(usual.long_term_rate),
            base: self.base_model.as_deref().map_or(Ok(usual.base), Model::named)?,
            seed: self.seed.unwrap_or(usual.seed),
            ..of_fits
        })
    }
}
