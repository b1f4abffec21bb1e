//! One scheme under each balancing method, to be run on the same random numbers.

use crate::balancing;
use crate::data::Files;
use crate::error::{Diagnostic, ErrorKind, Result, choose_from, quoted};
use crate::scenario::keys::BALANCING;
use crate::scenario::{Dotted, Method, Scenario};

/// Each method, with the name that its scenario gets.
pub const MECHANISMS: [(&str, &str); 5] = [
    ("none", "None"),
    ("optimal", "Fixed plan"),
    ("brake", "Brake"),
    ("liquidity", "Liquidity rule"),
    ("review", "Reviews"),
];

/// The scenario under each of the `methods`, or of them all. A fixed plan that does not exist gets a warning instead.
pub fn mechanisms(
    scenario: &Scenario,
    methods: &[String],
    files: &Files,
) -> Result<(Vec<Scenario>, Vec<Diagnostic>)> {
    let known = MECHANISMS.map(|(method, _)| method);
    if let Some(unknown) = methods.iter().find(|method| !known.contains(&method.as_str())) {
        let problem = Diagnostic::new(format!("there is no mechanism {}", quoted(unknown)));
        return Err(problem.help(choose_from(unknown, &known)).into());
    }
    let chosen = MECHANISMS
        .into_iter()
        .filter(|(method, _)| methods.is_empty() || methods.iter().any(|own| own == method));
    let (mut variants, mut warnings) = (Vec::new(), Vec::new());
    for (method, name) in chosen {
        let mut settings = scenario.settings.clone();
        // A scenario's own path is its fixed plan.
        let method = if method == "optimal" && matches!(scenario.balancing.method, Method::Path(_)) {
            "path"
        } else {
            method
        };
        if ["optimal", "review"].contains(&method) {
            scenario.targets.require_penalty()?;
        }
        settings.assign(&format!("{}={method}", BALANCING.method.pattern()), files);
        let mut variant = Scenario { name: name.to_owned(), ..Scenario::new(settings, files)? };
        // Every method's settings have an effect here.
        variant.warnings.retain(|warning| !warning.message().contains(BALANCING.method.pattern()));
        let is_planned = matches!(variant.balancing.method, Method::Optimal);
        match if is_planned { balancing::with_fixed_plan(&variant) } else { Ok(variant) } {
            Err(error) if error.kind() == ErrorKind::NoSolution && methods.len() != 1 => warnings.push(
                Diagnostic::new("no fixed plan balances the scheme, so that mechanism is left out")
                    .help("`ndcsim balance` says what stands in the way"),
            ),
            variant => variants.push(variant?),
        }
    }
    Ok((variants, warnings))
}
