//! Checks the columns that an experiment's figures and tables name.

use taustar_formats::Complaint;
use taustar_records::view::View;
use taustar_records::{Call, Group};
use toml::Spanned;

use crate::located::located;

/// The entries for a "figure" or a "table". A column is a name, and whether it holds numbers.
pub fn validated(
    views: &[Spanned<View>],
    what: &str,
    built_in: &[(&str, bool)],
    groups: &[Group],
) -> Result<Vec<View>, Complaint> {
    let mut columns = Columns::default();
    for &(name, is_number) in built_in {
        columns.0.push((name.into(), is_number));
    }
    for group in groups {
        columns.add_those_of(group, built_in);
    }
    // What a user's method records is not known until it has run. The report warns if the column is still missing then.
    let may_record = |call: &Call| {
        call.is_users() && call.external().is_none_or(|program| program.speaks_json())
    };
    if groups.iter().flat_map(|group| &group.calls).any(may_record) {
        for name in views.iter().flat_map(|view| view.get_ref().columns()) {
            columns.add(name, true);
        }
    }
    let mut done: Vec<View> = Vec::new();
    for view in views {
        done.push(located(view, |view| {
            view.validated(what, &done, &columns.0)
        })?);
    }
    Ok(done)
}

#[derive(Default)]
struct Columns(Vec<(String, bool)>);

impl Columns {
    /// A column holds numbers only if all its values are numbers.
    fn add(&mut self, name: &str, is_number: bool) {
        match self.0.iter_mut().find(|(known, _)| known == name) {
            Some((_, holds_numbers)) => *holds_numbers &= is_number,
            None => self.0.push((name.into(), is_number)),
        }
    }

    fn add_those_of(&mut self, group: &Group, built_in: &[(&str, bool)]) {
        let mut add = |prefix: &str, name: &str, value: &str| {
            let is_number = value.parse::<f64>().is_ok();
            if built_in.iter().any(|(known, _)| *known == name) {
                self.add(&format!("{prefix}{name}"), is_number);
            } else {
                self.add(name, is_number);
            }
        };
        let not_generated = group.blueprints.iter().filter(|each| !each.is_generated());
        let of_instances = not_generated.flat_map(|blueprint| blueprint.columns());
        for (name, value) in of_instances.chain(group.columns.iter().cloned()) {
            add("instance_", &name, &value);
        }
        for call in &group.calls {
            for (name, value) in call
                .solver()
                .iter()
                .flat_map(|s| s.method.parameters.texts())
            {
                add("frac_", name, &value);
            }
            for (name, value) in call
                .maker()
                .iter()
                .flat_map(|maker| maker.parameters().texts())
            {
                add("method_", name, &value);
            }
        }
    }
}
